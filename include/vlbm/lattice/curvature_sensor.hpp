// The default sensor. For each of the law's positives q (density and pressure), along each axis:
//   psi = |q- - 2q + q+| / (|q - q-| + |q+ - q| + 4 noise q)
// That sees jumps, but not faint ripples. Those show in how the first positive's bend, summed over
// the axes, changes from cell to cell:
//   ripple = |Laplacian of the bend| / (4 (sum of |q - q-| + |q+ - q|  +  floor q))
//   z      = max((largest psi in the cell and its face neighbours)^2, min(ripple^2, 0.2))
#pragma once

#include <cmath>
#include <optional>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/lattice/sensor.hpp"

namespace vlbm {
namespace detail {

/// Gives the Laplacian of one of a stencil's values. Diagonal neighbours have the cell's parity, so
/// this is blind to a checkerboard, which no beta can damp. 1-D has none, and takes the face
/// neighbours.
template <Stencil Cells>
VLBM_INLINE auto diagonal_laplacian(const Cells& cells, int k) {
  constexpr int dimension = Cells::dimension;
  const auto both_ways = [&](const Index<dimension>& step) __attribute__((always_inline)) {
    return cells(step)[k] + cells(-step)[k];
  };
  const auto in_plane = [&](int a, int b) __attribute__((always_inline)) {
    return both_ways(along<dimension>(a, 1) + along<dimension>(b, 1)) +
           both_ways(along<dimension>(a, 1) - along<dimension>(b, 1));
  };
  if constexpr (dimension == 1) {
    return both_ways({1}) - 2 * cells()[k];
  } else if constexpr (dimension == 2) {
    return 0.5 * in_plane(0, 1) - 2 * cells()[k];
  } else {
    return 0.25 * (in_plane(0, 1) + (in_plane(0, 2) + in_plane(1, 2))) - 3 * cells()[k];
  }
}

}  // namespace detail

struct CurvatureSensor {
  /// The default is 0.78, and 0.68 in 1-D, where the slower links give less damping for the same
  /// beta.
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
    T total_bend = 0;
    T total_variation = 0;
    VLBM_UNROLL
    for (int axis = 0; axis < Law::dimension; ++axis) {
      const auto below = cells(axis, -distance);
      const auto above = cells(axis, distance);
      VLBM_UNROLL
      for (int k = 0; k < q.size; ++k) {
        const T bend = (below[k] + above[k]) - 2 * q[k];
        const T variation = max(abs(bend), abs(above[k] - below[k]));  // is |q - q-| + |q+ - q|
        psi = max(psi, abs(bend) / (variation + (4 * noise) * q[k]));
        if (k == 0) {
          total_bend = axis == 0 ? bend : total_bend + bend;
          total_variation = axis == 0 ? variation : total_variation + variation;
        }
      }
    }
    // A smooth shear flow has next to no variation of density, and with a lower floor the damping
    // would feed on the noise that it makes there. In 1-D there is no shear.
    const double floor = (Law::dimension == 1 ? 1e-4 : 0.3) * noise;
    return Vec<T, 3>{psi, total_bend, 4 * (total_variation + floor * q[0])};
  }

  template <Stencil Cells>
  [[nodiscard]] VLBM_INLINE auto beta(const Cells& indicators) const {
    constexpr double most_for_ripples = 0.2;
    const auto scale = indicators()[2];
    auto psi =
        indicators()[0];  // without the neighbours' too, shocks would turn into a checkerboard
    VLBM_UNROLL
    for (int axis = 0; axis < Cells::dimension; ++axis) {
      psi = max(psi, max(indicators(axis, -1)[0], indicators(axis, 1)[0]));
    }
    const auto ripple = detail::diagonal_laplacian(indicators, 1) / scale;
    return detail::beta_between(lowest_beta(Cells::dimension), beta_max,
                                max(psi * psi, min(ripple * ripple, most_for_ripples)));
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
