// The ideal gas: p = (gamma - 1) rho e = rho R T.
#pragma once

#include <cmath>

#include "vlbm/core/error.hpp"
#include "vlbm/physics/equation_of_state.hpp"

namespace vlbm {

struct IdealGas {
  double gamma = 1.4;
  double gas_constant = 287.05;  ///< R, for the temperature alone: air's in SI units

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

  template <Number T>
  [[nodiscard]] T temperature(T density, T pressure) const {
    return T(1 / gas_constant) * pressure * (T(1) / density);
  }

  void validate() const {
    detail::validate_gas_constant(gas_constant);
    detail::require(gamma > 1 && std::isfinite(gamma),
                    "gamma is {}, but must be finite and above 1: air has 1.4", gamma);
  }
};

}  // namespace vlbm
