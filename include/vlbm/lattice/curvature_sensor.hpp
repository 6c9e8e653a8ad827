// The default sensor. For each of the law's positives q (density and pressure), along each axis:
//   psi = |q- - 2q + q+| / (|q - q-| + |q+ - q| + 4 noise q)
//   z   = (largest psi in the cell and its face neighbours)^2
#pragma once

#include <cmath>
#include <optional>

#include "vlbm/core/compiler.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/lattice/sensor.hpp"

namespace vlbm {

struct CurvatureSensor {
  /// By default 0.78, and 0.68 in 1-D, where the slower links give less damping for the same beta.
  std::optional<double> beta_min{};
  double beta_max = 1;
  double noise = 0.01;  ///< relative ripples well below this are left alone

  template <ConservationLaw Law, Number T>
  [[nodiscard]] VLBM_INLINE auto probe(const Law& law, const State<Law, T>& w) const {
    return law.positives(w);
  }

  template <ConservationLaw Law, Stencil Cells>
  [[nodiscard]] VLBM_INLINE auto indicator(const Law& /*law*/, const Cells& cells) const {
    using T = detail::PackOf<Law>;
    // In 1-D, even and odd cells never exchange populations, so a jump is a staircase of pairs.
    constexpr int distance = Law::dimension == 1 ? 2 : 1;
    const auto q = cells();
    T psi = 0;
    VLBM_UNROLL
    for (int axis = 0; axis < Law::dimension; ++axis) {
      const auto below = cells(axis, -distance);
      const auto above = cells(axis, distance);
      VLBM_UNROLL
      for (int k = 0; k < q.size; ++k) {
        const T bend = abs((below[k] + above[k]) - 2 * q[k]);
        const T variation = max(bend, abs(above[k] - below[k]));  // is |q - q-| + |q+ - q|
        psi = max(psi, bend / (variation + (4 * noise) * q[k]));
      }
    }
    return Vec<T, 1>{psi};
  }

  /// Without the neighbours, shocks would turn into a checkerboard.
  template <Stencil Cells>
  [[nodiscard]] VLBM_INLINE auto beta(const Cells& psi) const {
    auto largest = psi()[0];
    VLBM_UNROLL
    for (int axis = 0; axis < Cells::dimension; ++axis) {
      largest = max(largest, max(psi(axis, -1)[0], psi(axis, 1)[0]));
    }
    return detail::beta_between(lowest_beta(Cells::dimension), beta_max, detail::square(largest));
  }

  void validate() const {
    detail::validate_beta_range(lowest_beta(2), beta_max);
    detail::require(noise > 0 && std::isfinite(noise),
                    "the sensor's noise is {}, but must be finite and above 0: try 0.01", noise);
  }

 private:
  [[nodiscard]] double lowest_beta(int dimension) const {
    return beta_min.value_or(dimension == 1 ? 0.68 : 0.78);
  }
};

}  // namespace vlbm
