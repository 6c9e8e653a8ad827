// The sensor of Hosseini, Straessle and Karlin. Differences are central, and box is the mean over
// the 3^D cells around:
//   s_k  = dx (div Q)_k / largest |Q_a,k| over leaves and axes
//   gate = (div u)^2 / ((div u)^2 + |curl u|^2 + tiny)
//   z    = min(1, gain * box(rms over k of s_k) * box(gate))
// div Q vanishes across a standing shock, so it does not see one.
#pragma once

#include <cmath>
#include <concepts>
#include <limits>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/core/numbers/mean.hpp"
#include "vlbm/lattice/sensor.hpp"

namespace vlbm {
namespace detail {

/// Gives the jumps s_k. A component that is zero everywhere gives 0.
template <ConservationLaw Law, Stencil Cells, Number T>
VLBM_INLINE State<Law, T> flux_jumps(const Law& law, const Cells& cells,
                                     const State<Law, T>& flux_scale) {
  State<Law, T> jumps = difference(law.flux(cells(0, 1), 0), law.flux(cells(0, -1), 0));
  VLBM_UNROLL
  for (int axis = 1; axis < Law::dimension; ++axis) {
    jumps += difference(law.flux(cells(axis, 1), axis), law.flux(cells(axis, -1), axis));
  }
  VLBM_UNROLL
  for (int k = 0; k < Law::components; ++k) {
    jumps[k] *= T(0.5) / max(flux_scale[k], std::numeric_limits<typename Law::Real>::min());
  }
  return jumps;
}

/// The gate is near 1 where the flow is compressed and near 0 where it turns.
template <FlowLaw Law, Stencil Cells>
VLBM_INLINE PackOf<Law> dilatation_gate(const Law& law, const Cells& cells) {
  using T = PackOf<Law>;
  constexpr int dimension = Law::dimension;
  Vec<Vec<T, dimension>, dimension> gradient;
  T divergence = 0;
  T curl_squared = 0;
  VLBM_UNROLL
  for (int a = 0; a < dimension; ++a) {
    gradient[a] = difference(law.velocity(cells(a, 1)), law.velocity(cells(a, -1)));
    divergence += gradient[a][a];
    VLBM_UNROLL
    for (int b = 0; b < a; ++b) {
      curl_squared += square(gradient[a][b] - gradient[b][a]);
    }
  }
  const T tiny = square(T(1e-6) * law.wave_speed(cells()));
  return square(divergence) / (square(divergence) + curl_squared + tiny);
}

}  // namespace detail

struct FluxSensor {
  double beta_min = 0.5;
  double beta_max = 1;
  double gain = 3.5;  ///< the paper's C_sensor

  template <FlowLaw Law, Stencil Cells, Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, 2> indicator(const Law& law, const Cells& cells,
                                                const State<Law, T>& flux_scale) const {
    constexpr int active = detail::first_scalar<Law>();
    const State<Law, T> jumps = detail::flux_jumps(law, cells, flux_scale);
    // The vector's components are summed first, so that exchanging x and y keeps the bits.
    T sum = 0;
    VLBM_UNROLL
    for (int k = 1; k <= active; ++k) {
      sum += detail::square(jumps[k % active]);
    }
    return {sqrt(sum * T(1.0 / active)), detail::dilatation_gate(law, cells)};
  }

  template <Stencil Cells>
  [[nodiscard]] VLBM_INLINE auto beta(const Cells& indicators) const {
    using Offset = Index<Cells::dimension>;
    const auto box = detail::cube_mean<Cells::dimension, 3>(
        [&](Offset at) { return indicators(at - Offset::filled(1)); });
    return detail::beta_between(beta_min, beta_max, min(gain * box[0] * box[1], 1));
  }

  void validate() const {
    detail::validate_beta_range(beta_min, beta_max);
    detail::require(gain >= 0 && std::isfinite(gain),
                    "the sensor's gain is {}, but must be finite and at least 0: try 3.5", gain);
  }
};

}  // namespace vlbm
