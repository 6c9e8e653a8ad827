// A population is a share of a state, measured from vacuum. That is the state 0, except in a
// liquid.
#pragma once

#include <limits>

#include "vlbm/lattice/lattice.hpp"
#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

template <class Law>
concept HasStiffness = GasDynamics<Law> && HasColdEnergy<decltype(Law::gas)>;

/// Gives the energy of a liquid's vacuum, which is also its tension there. Measured from those, a
/// stiffened gas is an ideal one. Without that, a fast stream of it would seem to send inadmissible
/// populations upstream.
template <ConservationLaw Law>
VLBM_INLINE double stiffness_of(const Law& law) {
  if constexpr (HasStiffness<Law>) {
    const double in_vacuum = law.gas.cold_energy(std::numeric_limits<double>::min());
    return in_vacuum > 0 && is_finite(in_vacuum) ? in_vacuum : 0;
  } else {
    return 0;
  }
}

/// Adds vacuum's state, times `weight`.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> with_vacuum(const Law& law, State<Law, T> w, T weight) {
  if constexpr (HasStiffness<Law>) {
    w[Law::energy] += T(stiffness_of(law)) * weight;
  }
  return w;
}

/// Adds the flux of the stiffness as a pressure, times `weight`, to a population.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> stiffened(const Law& law, State<Law, T> g, int link, T weight) {
  using Links = Lattice<Law::dimension>;
  if constexpr (HasStiffness<Law>) {
    g[Law::momentum + Links::axis(link)] += T(Links::sign(link) * stiffness_of(law)) * weight;
  }
  return g;
}

/// Gives the state of which a stiffened population is the share `weight`.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> state_in(const Law& law, const State<Law, T>& g, T weight) {
  return with_vacuum(law, (T(1) / weight) * g, T(1));
}

}  // namespace vlbm::detail
