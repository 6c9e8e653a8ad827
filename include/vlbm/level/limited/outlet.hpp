// An inlet or an outlet copies the entering wave from inside. That alone would reflect a vortex as
// sound, and miss the side's values where steady flow turns. So its gas also takes up the
// divergence along the side, which is the condition of Giles (AIAA J. 28, 1990).
#pragma once

#include <cmath>

#include "vlbm/level/limited/edge_faces.hpp"
#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

/// `steps` has the change of each velocity along its own axis over a cell's width, and
/// `hoop_strain` is u_r / r in the same unit.
template <GasDynamics Law>
State<Law> with_transverse_terms(const Law& law, const State<Law>& given, int link,
                                 const Point<Law::dimension>& steps, double hoop_strain) {
  using Links = Lattice<Law::dimension>;
  double divergence = 0;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    divergence += axis != Links::axis(link) ? steps[axis] : 0;
  }
  divergence += Links::axis(link) + 1 < Law::dimension ? hoop_strain : 0;

  auto gas = law.primitive(given);
  double& velocity = gas.velocity[Links::axis(link)];
  const double mach = Links::sign(link) * velocity / law.sound_speed(given);  // outward
  if (divergence == 0 || std::abs(mach) >= 1) {
    return given;
  }
  // The reach is in cells. Steady flow needs the first, but where slow flow leaves it rings from
  // 0.53 on.
  const double reach = mach < 0 ? 0.5 / (1 - mach) : 0.45 * (1 - mach);
  velocity -= Links::sign(link) * reach * divergence;
  const State<Law> turned = law.conserved(gas);
  return is_admissible(law, turned) ? turned : given;
}

/// Adds the transverse terms for a whole cell, once its block has its ghost states and knows its
/// sides.
template <GasDynamics Law>
State<Law> with_transverse_terms_at(const Law& law, const State<Law>& given,
                                    const EdgeFaces<Law>& block, const Face& face) {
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
  return with_transverse_terms(law, given, face.link, steps, hoop_strain);
}

}  // namespace vlbm::detail
