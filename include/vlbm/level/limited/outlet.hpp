// An inlet or an outlet copies the entering wave from inside. That alone would reflect a vortex as
// sound, and miss the side's values where steady flow turns. So its gas also takes up the
// divergence along the side, which is the condition of Giles (AIAA J. 28, 1990).
#pragma once

#include "vlbm/level/level.hpp"
#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

/// Once the block has its ghost states, and knows its sides.
template <IsEuler Law>
State<Law> free_of_divergence(const Law& law, const EdgeFaces<Law>& block, const Face& face,
                              const State<Law>& given) {
  using Links = Lattice<Law::dimension>;
  const int normal = Links::axis(face.link);
  const auto& edge = block.edge_at(face.offset);
  const auto velocity = law.velocity(block.cells[0].read(face.offset));
  const auto beside = [&](int link) {
    const auto is = [&](unsigned lanes) {
      return ((lanes >> block.lane_of(face.offset)) & 1U) != 0;
    };
    const int axis = Links::axis(link);
    if (is(edge.wall[link])) {
      return -velocity[axis];
    }
    return is(edge.level_edge[link] | edge.outflow[link] | edge.given[link])
               ? velocity[axis]
               : law.velocity(block.cells[0].read(face.offset + block.plan->steps[link]))[axis];
  };
  double divergence = 0;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    divergence += axis == normal ? 0 : (beside(2 * axis + 1) - beside(2 * axis)) / 2;
  }
  if (block.radii && normal != Law::dimension - 1) {
    divergence += velocity[Law::dimension - 1] / block.radius(face.offset)[0];
  }
  auto gas = law.primitive(given);
  if (divergence == 0) {
    return given;
  }
  constexpr double reach = 0.45;  // in cells. The face is at 0.5, but from 0.53 on slow flow rings.
  const double subsonic = max(0.0, 1 - abs(gas.velocity[normal]) / law.sound_speed(given));
  gas.velocity[normal] -= Links::sign(face.link) * reach * subsonic * divergence;
  const State<Law> turned = law.conserved(gas);
  return is_admissible(law, turned) ? turned : given;
}

}  // namespace vlbm::detail
