// An inlet or an outlet copies the entering wave from inside. That alone would reflect a vortex as
// sound, and miss the side's values where steady flow turns. So its gas also takes up the
// divergence along the side, which is the condition of Giles (AIAA J. 28, 1990).
#pragma once

#include <cmath>

#include "vlbm/level/level.hpp"
#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

/// `divergence` is that of the velocity along the side, times a cell's width.
template <IsEuler Law>
State<Law> taking_up(const Law& law, const State<Law>& given, int link, double divergence) {
  using Links = Lattice<Law::dimension>;
  auto gas = law.primitive(given);
  double& velocity = gas.velocity[Links::axis(link)];
  const double mach = Links::sign(link) * velocity / law.sound_speed(given);  // outward
  if (divergence == 0 || std::abs(mach) >= 1) {
    return given;
  }
  // In cells. Steady flow needs the first, but where slow flow leaves it rings from 0.53 on.
  const double reach = mach < 0 ? 0.5 / (1 - mach) : 0.45 * (1 - mach);
  velocity -= Links::sign(link) * reach * divergence;
  const State<Law> turned = law.conserved(gas);
  return is_admissible(law, turned) ? turned : given;
}

/// For a whole cell, once its block has its ghost states and knows its sides.
template <IsEuler Law>
double divergence_along(const Law& law, const EdgeFaces<Law>& block, const Face& face) {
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
  double divergence = 0;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    if (axis != Links::axis(face.link)) {
      // At a level's edge, the missing step is the one on the other side.
      const bool one_sided = is(edge.level_edge[2 * axis] | edge.level_edge[2 * axis + 1]);
      divergence += (step(2 * axis) + step(2 * axis + 1)) / (one_sided ? 1 : 2);
      if (block.radii && axis == Law::dimension - 1) {
        divergence += velocity[axis] / block.radius(face.offset)[0];
      }
    }
  }
  return divergence;
}

}  // namespace vlbm::detail
