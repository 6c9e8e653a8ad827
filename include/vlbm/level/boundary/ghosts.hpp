// Fills the ghost cells that no leaf supplies: in obstacles and beyond the domain's sides.
#pragma once

#include <concepts>
#include <limits>

#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// Marks solids as missing and reflects ghost cells at the domain's sides. It comes after all other
/// ghost cells are filled. States change sign at a wall; probes do not.
template <ConservationLaw Law, std::floating_point Real>
void close_ghosts(const Law& law, const BlockPlan& plan, const MultiField<Real>& field, int own,
                  bool holds_states) {
  Real* const data = field.blocks[own];
  for (int k = 0; k < field.arrays; ++k) {
    Real* const array = data + k * field.spacing;
    for (const int offset : plan.solid_ghosts) {
      array[offset] = std::numeric_limits<Real>::quiet_NaN();
    }
    for (const Reflection& reflection : plan.reflections) {
      array[reflection.to] = array[reflection.from];
    }
  }
  if (!holds_states) {
    return;
  }
  const Field<Real, Law::components> states{data, field.spacing};
  for (const Reflection& reflection : plan.reflections) {
    State<Law> w = states.read(reflection.from);
    for (int axis = 0; axis < Law::dimension; ++axis) {
      w = ((reflection.wall_axes >> axis) & 1U) != 0 ? law.mirror(w, axis) : w;
    }
    states.write(reflection.to, w);
  }
}

}  // namespace vlbm::detail
