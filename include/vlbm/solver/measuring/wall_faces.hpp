// What the gas does to walls, face by face.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "vlbm/level/body/gas_profile.hpp"
#include "vlbm/solver/hierarchy.hpp"

namespace vlbm {
namespace detail {

/// Adds the faces of no-slip walls on sides and obstacles.
template <ConservationLaw Law, int D>
void add_whole_faces(const Context<Law>& context, const LevelData<Law>& level, int own,
                     List<OutlinedFace<D>>& faces) {
  using Links = Lattice<D>;
  const auto measure = context.measure(level.number());
  const double width = measure.geometry.width;
  context.closed_faces(level, own).for_each([&](const Face& face, const auto& condition) {
    const auto* wall = std::get_if<NoSlipWall<D>>(&condition);
    if (wall == nullptr) {
      return;
    }
    const State<Law> w = context.state(level, own, face.offset);
    const auto contact =
        context.transport.touch(context.law, context.transport.rule, width, w, *wall, face.link);
    const Index<D> cell = level.layout->cell_at(level.first + own, face.offset);
    const Point<D> outward = cast<double>(Links::step(face.link));
    const Point<D> centre = measure.geometry.centre(cell) + width / 2 * outward;
    Point<D> stress = Links::sign(face.link) * vector_in<Law>(cast<double>(contact.flux));
    stress[Links::axis(face.link)] = 0;
    OutlinedFace<D> outlined{
        {-1, centre, -outward, measure.area(cell, face.link) * measure.unit() / width,
         context.law.pressure(w), stress, Links::sign(face.link) * contact.heat},
        1 << (D - 1),
        {}};
    for (int corner = 0; corner < outlined.corner_count; ++corner) {
      outlined.corners[corner] = centre;
      for (int i = 0; i + 1 < D; ++i) {
        outlined.corners[corner][tangential_axis(Links::axis(face.link), i)] +=
            width * ((((corner ^ corner >> 1) >> i) & 1) - 0.5);
      }
    }
    faces.push_back(outlined);
  });
}

/// This is collective.
template <GasDynamics Law, int D = Law::dimension>
List<OutlinedFace<D>> outlined_faces(RunState<Law>& run) {
  Context<Law>& context = run.context;
  const FloatTrapsOff traps_off;
  look_ahead(run);
  List<OutlinedFace<D>> faces;
  if (context.bodies) {
    faces = context.bodies->faces(context, run.context.levels.back(), run.clock.time);
    context.discard_findings();
  }
  context.team.together([&] {
    for (const LevelData<Law>& level : run.context.levels) {
      for (int own = 0; own < std::ssize(level.blocks); ++own) {
        add_whole_faces(context, level, own, faces);
      }
    }
  });
  faces = context.team.template gather<OutlinedFace<D>>(faces);
  std::sort(faces.begin(), faces.end(), [](const auto& a, const auto& b) {
    return std::tie(a.face.body, a.face.centre.elements, a.face.normal.elements) <
           std::tie(b.face.body, b.face.centre.elements, b.face.normal.elements);
  });
  return faces;
}

}  // namespace detail

/// Gives all faces of bodies, and of no-slip walls on sides and obstacles, ordered by body and then
/// by x, y and z. It is collective.
template <detail::GasDynamics Law, int Ratio>
[[nodiscard]] std::vector<WallFace<Law::dimension>> wall_faces(
    const Hierarchy<Law, Ratio>& levels) {
  std::vector<WallFace<Law::dimension>> faces;
  for (const auto& outlined : detail::outlined_faces(detail::run_of(levels))) {
    faces.push_back(outlined.face);
  }
  return faces;
}

}  // namespace vlbm
