// What the gas does to no-slip walls.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "vlbm/solver/hierarchy.hpp"

namespace vlbm {

/// Stress and flux are for a unit area, and are those that the next step applies.
template <int D>
struct WallFace {
  Point<D> centre;
  Point<D> normal;  ///< into the gas
  double width;
  Point<D> shear_stress;  ///< on the wall
  double heat_flux;       ///< conducted into the wall
};

/// All faces of no-slip walls, on sides and obstacles, ordered by x, then y, then z. Collective.
template <ConservationLaw Law, int Ratio>
[[nodiscard]] std::vector<WallFace<Law::dimension>> wall_faces(
    const Hierarchy<Law, Ratio>& levels) {
  constexpr int dimension = Law::dimension;
  using Links = Lattice<dimension>;
  detail::RunState<Law>& run = detail::run_of(levels);
  const detail::Context<Law>& context = run.stack.context;
  const detail::Untrapped untrapped;
  detail::look_ahead(run);
  std::vector<WallFace<dimension>> faces;
  const auto add_block = [&](const detail::LevelData<Law>& level, int own) {
    const auto geometry = context.geometry(level.number());
    detail::for_each_closed_face(
        context, level.blocks[own], [&](const auto& face, const auto& condition) {
          if (const auto* wall = std::get_if<NoSlipWall<dimension>>(&condition)) {
            const auto contact = context.transport.touch(
                context.law, context.transport.rule, geometry.width,
                detail::state_in(level, own, face.offset), *wall, face.link);
            const auto outward = detail::cast<double>(Links::step(face.link));
            const auto centre =
                geometry.centre(level.layout->cell_at(level.first + own, face.offset));
            Point<dimension> stress{};
            for (int axis = 0; axis < dimension; ++axis) {
              stress[axis] =
                  axis == Links::axis(face.link)
                      ? 0
                      : Links::sign(face.link) * double{contact.flux[Law::momentum + axis]};
            }
            faces.push_back({centre + geometry.width / 2 * outward, -outward, geometry.width,
                             stress, Links::sign(face.link) * contact.heat});
          }
        });
  };
  context.team.together([&] {
    for (const detail::LevelData<Law>& level : run.stack.levels) {
      for (int own = 0; own < std::ssize(level.blocks); ++own) {
        add_block(level, own);
      }
    }
  });
  faces = context.team.template gather<WallFace<dimension>>(faces);
  std::sort(faces.begin(), faces.end(), [](const auto& a, const auto& b) {
    return std::tie(a.centre.elements, a.normal.elements) <
           std::tie(b.centre.elements, b.normal.elements);
  });
  return faces;
}

}  // namespace vlbm
