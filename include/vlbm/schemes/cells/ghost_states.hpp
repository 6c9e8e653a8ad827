// Closes the ghost cells of a field of states, which unlike probes change sign at a wall.
#pragma once

#include <concepts>

#include "vlbm/engine/arrays.hpp"
#include "vlbm/engine/halo.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, std::floating_point Real>
void close_ghost_states(const Law& law, const BlockPlan& plan, const MultiField<Real>& field,
                        int own) {
  close_ghosts(plan, field, own);
  const Field<Real, Law::components> states{field.blocks[own], field.spacing};
  for (const Reflection& reflection : plan.reflections) {
    State<Law> w = states.read(reflection.from);
    for (int axis = 0; axis < Law::dimension; ++axis) {
      w = ((reflection.wall_axes >> axis) & 1U) != 0 ? law.mirror(w, axis) : w;
    }
    states.write(reflection.to, w);
  }
}

}  // namespace vlbm::detail
