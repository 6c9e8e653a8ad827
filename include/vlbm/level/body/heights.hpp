// A potential on a CutMesh. Heights are counted from each merged cell's centroid.
#pragma once

#include <vector>

#include "vlbm/geometry/cutting/cut_mesh.hpp"
#include "vlbm/level/gravity/potential_field.hpp"

namespace vlbm::detail {

template <int D>
struct CutHeights {
  std::vector<Point<D>> accelerations;  ///< by merged cell: gravity, times a cell's width
  std::vector<double> members;
  std::vector<double> openings;
};

/// This is collective. The result is empty without gravity. A whole cell takes its face to be half
/// way up to the next centre, and energy is conserved only if both sides agree.
template <ConservationLaw Law, int D>
[[gnu::cold]] CutHeights<D> heights_of(const Context<Law>& context, const CutMesh<D>& mesh) {
  CutHeights<D> heights;
  if (!context.gravity) {
    return heights;
  }
  const CellPotential<Law> potential(context, context.grid.levels - 1);
  const double width = context.geometry(context.grid.levels - 1).width;
  context.team.together([&] {
    for (const MergedCell<D>& cell : mesh.merged) {
      const double zero = potential.at(cell.position);
      const auto at = [&](const Point<D>& offset) {
        return potential.at(cell.position + width * offset) - zero;
      };
      Point<D>& acceleration = heights.accelerations.emplace_back();
      for (int axis = 0; axis < D; ++axis) {
        const Point<D> half_step = 0.5 * cast<double>(along<D>(axis, 1));
        acceleration[axis] = at(-half_step) - at(half_step);
      }
      for (const Member<D>& member : cell.members.of(mesh.members)) {
        heights.members.push_back(at(member.offset));
      }
      for (const Opening<D>& opening : cell.openings.of(mesh.openings)) {
        const Point<D> half_step = 0.5 * cast<double>(Lattice<D>::step(opening.link));
        heights.openings.push_back(
            (at(opening.offset - half_step) + at(opening.offset + half_step)) / 2);
      }
    }
  });
  return heights;
}

}  // namespace vlbm::detail
