// What a sensor is: a rule that chooses beta cell by cell, from the states of the step before.
#pragma once

#include <concepts>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/vector.hpp"
#include "vlbm/lattice/stencil.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {
namespace detail {

template <class Policy, class Law>
concept HasProbe = requires(const Policy policy, const Law law, const State<Law, PackOf<Law>> w) {
  { policy.probe(law, w) } -> IsVec;
};

/// Gives what the sweep records of each cell for the sensor: the state, unless it asks for less.
template <std::copyable Policy, ConservationLaw Law, Number T>
VLBM_INLINE auto probe(const Policy& policy, const Law& law, const State<Law, T>& w) {
  if constexpr (HasProbe<Policy, Law>) {
    return policy.probe(law, w);
  } else {
    return w;
  }
}

template <std::copyable Policy, ConservationLaw Law>
using ProbeOf =
    decltype(probe(std::declval<Policy>(), std::declval<Law>(), State<Law, PackOf<Law>>{}));

template <class Policy, class Law>
concept TakesFluxScale = requires(const Policy policy, const Law law,
                                  const AnyStencil<Law, ProbeOf<Policy, Law>> cells) {
  policy.indicator(law, cells, State<Law, PackOf<Law>>{});
};

template <class Policy, class Law>
concept HasIndicator = TakesFluxScale<Policy, Law> ||
    requires(const Policy policy, const Law law,
             const AnyStencil<Law, ProbeOf<Policy, Law>> cells) {
  policy.indicator(law, cells);
};

template <ConservationLaw Law, HasIndicator<Law> Policy, Stencil Cells>
VLBM_INLINE auto indicator(const Policy& policy, const Law& law, const Cells& cells,
                           const State<Law, PackOf<Law>>& flux_scale) {
  if constexpr (TakesFluxScale<Policy, Law>) {
    return policy.indicator(law, cells, flux_scale);
  } else {
    return policy.indicator(law, cells);
  }
}

template <std::copyable Policy, ConservationLaw Law>
using IndicatorOf =
    decltype(indicator(std::declval<Policy>(), std::declval<Law>(),
                       AnyStencil<Law, ProbeOf<Policy, Law>>{}, State<Law, PackOf<Law>>{}));

/// Gives one cell's part in the flux scale: the largest |Q_a,k| over axes. A gas at rest has no
/// flux of mass or energy, so the floor is a small share of |W_k| times the wave speed, in the same
/// units.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> flux_magnitudes(const Law& law, const State<Law, T>& w) {
  const State<Law, T> least = T(1e-3) * law.wave_speed(w) * w;
  State<Law, T> largest = max(least, -least);
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const State<Law, T> q = law.flux(w, axis);
    VLBM_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      largest[k] = max(largest[k], abs(q[k]));
    }
  }
  return largest;
}

inline void validate_beta_range(double beta_min, double beta_max) {
  require(0 < beta_min && beta_min <= beta_max && beta_max <= 1,
          "beta runs from {} to {}, but needs 0 < beta_min <= beta_max <= 1: try 0.78 and 1",
          beta_min, beta_max);
}

/// Gives beta from an activity z in [0, 1].
template <Number T>
VLBM_INLINE T beta_between(double beta_min, double beta_max, T activity) {
  return T(beta_max) - T(beta_max - beta_min) * activity;
}

}  // namespace detail

/// A sensor works on packs, in two stages:
///   indicator(law, cells)  a Vec, from states up to one cell away (two in 1-D)
///   beta(indicators)       a number in (0, 1], from indicators up to one cell away
/// With probe(law, w), `cells` holds its results, which must not change sign in a mirror, in place
/// of states. An indicator with a third argument gets the flux scale: for each component, the
/// largest |Q| over all leaves and axes.
template <class Policy, class Law>
concept Sensor = std::copyable<Policy> && ConservationLaw<Law> &&
    detail::HasIndicator<Policy, Law> &&
    requires(const Policy sensor, detail::AnyStencil<Law, detail::IndicatorOf<Policy, Law>> near) {
  { sensor.beta(near) } -> std::same_as<detail::PackOf<Law>>;
};

}  // namespace vlbm
