// The transverse terms of an inlet or an outlet, where cells store moments.
#pragma once

#include "vlbm/level/moments/edge_faces.hpp"
#include "vlbm/physics/euler.hpp"
#include "vlbm/schemes/step.hpp"

namespace vlbm::detail {

/// Adds the transverse terms for a whole cell, once its block has its ghost states and knows its
/// sides.
template <GasDynamics Law>
State<Law> with_transverse_terms_at(const Law& law, const State<Law>& given,
                                    const EdgeFaces<Law>& block, const Face& face,
                                    TransverseTerms<Law> terms) {
  using Links = Lattice<Law::dimension>;
  const auto& edge = block.edge_at(face.offset);
  const auto is = [&](unsigned lanes) { return ((lanes >> block.lane_of(face.offset)) & 1U) != 0; };
  const auto velocity = law.velocity(block.cells[0].read(face.offset));
  const auto step = [&](int link) -> double {
    const int axis = Links::axis(link);
    if (is(edge.level_edge[link] | edge.outflow[link] | edge.given[link])) {
      return 0;
    }
    const double beside =
        is(edge.wall[link])
            ? -velocity[axis]
            : law.velocity(block.cells[0].read(face.offset + block.plan->steps[link]))[axis];
    return Links::sign(link) * (beside - velocity[axis]);
  };
  Point<Law::dimension> steps{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    if (axis != Links::axis(face.link)) {
      // At a level's edge, the missing step is the one on the other side.
      const bool one_sided = is(edge.level_edge[2 * axis] | edge.level_edge[2 * axis + 1]);
      steps[axis] = (step(2 * axis) + step(2 * axis + 1)) / (one_sided ? 1 : 2);
    }
  }
  const double hoop_strain =
      block.radii ? velocity[Law::dimension - 1] / block.radius(face.offset)[0] : 0;
  return terms(law, given, face.link, steps, hoop_strain);
}

}  // namespace vlbm::detail
