// Refining: the child at offsets k gets f + sum over axes of slope_a * xi(k_a).
#pragma once

#include "vlbm/amr/profile.hpp"
#include "vlbm/lattice/lattice.hpp"

namespace vlbm {

/// Gives the children of a cell, from its populations and their minmod_slope along each axis. The
/// slopes are scaled, by one factor, to keep every child's state admissible.
template <int Ratio, ConservationLaw Law>
Profile<Populations<Law>, Law::dimension, Ratio> split(
    const Law& law, const Populations<Law>& parent, Vec<Populations<Law>, Law::dimension> slopes) {
  Profile<State<Law>, Law::dimension, Ratio> states{state_of(parent), {}};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    states.slopes[axis] = state_of(slopes[axis]);
  }
  const auto factor = detail::admissible_slope_factor(law, states);
  slopes = factor * slopes;
  if constexpr (detail::first_scalar<Law>() < Law::components) {
    states.slopes = factor * states.slopes;
    const auto excess = detail::excess_scalar_slopes<Law>(states);
    for (int axis = 0; axis < Law::dimension; ++axis) {
      slopes[axis] -= Populations<Law>::filled(excess[axis] / parent.size);
    }
  }
  return {parent, slopes};
}

/// Does the same for a state alone, which is what the limited collision splits.
template <int Ratio, ConservationLaw Law, std::same_as<State<Law>> Parent>
Profile<Parent, Law::dimension, Ratio> split(const Law& law, const Parent& parent,
                                             const Vec<State<Law>, Law::dimension>& slopes) {
  return detail::made_admissible(law, Profile<Parent, Law::dimension, Ratio>{parent, slopes}, 1);
}

}  // namespace vlbm
