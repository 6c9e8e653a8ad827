// What the limited collision makes of the link speeds.
#pragma once

#include <cmath>

#include "vlbm/core/math.hpp"

namespace vlbm::detail {

/// The numbers that follow from the link speeds. An infinite old one means that nothing has
/// arrived.
template <int D, Number T>
struct LinkFactors {
  /// This is just short of 1 / (2D), so that something always rests in a cell.
  static constexpr double full_weight = 0.9999 / (2 * D);

  T half_slowness;  ///< 1 / (2c)
  // These are the shares in half the slope of d, of Q, of the Jacobians' term and of L + R.
  T of_difference;
  T of_flux;
  T of_rate;
  T of_central;

  LinkFactors(double link_speed, double old_link_speed) {
    const double carried = std::isfinite(old_link_speed) ? 0.95 : 0;
    half_slowness = static_cast<T>(0.5 / link_speed);
    of_difference = static_cast<T>(-carried * D);
    of_flux = static_cast<T>(carried * D / old_link_speed);
    of_rate = static_cast<T>(carried * D / (4 * old_link_speed * old_link_speed));
    of_central = static_cast<T>((1 - carried) / 4);
  }

  /// Gives the weight of a link, from the fastest wave through its face. It is never 0, so that a
  /// population can be divided by it.
  [[nodiscard]] VLBM_INLINE T weight(T speed) const {
    return min(multiply_add(half_slowness, speed, T(1e-20)), T(full_weight));
  }
};

}  // namespace vlbm::detail
