// The ideal gas: p = (gamma - 1) rho e.
#pragma once

#include <cmath>

#include "vlbm/core/error.hpp"
#include "vlbm/core/pack.hpp"

namespace vlbm {

struct IdealGas {
  double gamma = 1.4;

  template <Number T>
  [[nodiscard]] T pressure(T /*density*/, T energy) const {
    return T(gamma - 1) * energy;
  }

  template <Number T>
  [[nodiscard]] T internal_energy(T /*density*/, T pressure) const {
    return pressure / T(gamma - 1);
  }

  template <Number T>
  [[nodiscard]] T sound_speed_squared(T density, T pressure) const {
    return T(gamma) * pressure * (T(1) / density);  // the flux needs this reciprocal too
  }

  void validate() const {
    detail::require(gamma > 1 && std::isfinite(gamma),
                    "gamma is {}, but must be finite and above 1: air has 1.4", gamma);
  }
};

}  // namespace vlbm
