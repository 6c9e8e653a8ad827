// The stiffened gas, a model of liquids and solids: p = (gamma - 1) rho e - gamma p_inf.
#pragma once

#include <cmath>

#include "vlbm/core/error.hpp"
#include "vlbm/physics/equation_of_state.hpp"

namespace vlbm {

/// The defaults are water in SI units. The pressure may be negative, down to -stiffness.
struct StiffenedGas {
  double gamma = 4.4;
  double stiffness = 6e8;      ///< p_inf
  double gas_constant = 2047;  ///< (p + p_inf) / (rho T), which puts water at 293 K

  template <Number T>
  [[nodiscard]] T pressure(T /*density*/, T energy) const {
    return T(gamma - 1) * energy - T(gamma * stiffness);
  }

  template <Number T>
  [[nodiscard]] T internal_energy(T /*density*/, T pressure) const {
    return (pressure + T(gamma * stiffness)) / T(gamma - 1);
  }

  template <Number T>
  [[nodiscard]] T sound_speed_squared(T density, T pressure) const {
    return T(gamma) * (pressure + T(stiffness)) * (T(1) / density);
  }

  template <Number T>
  [[nodiscard]] T cold_energy(T /*density*/) const {
    return T(stiffness);
  }

  template <Number T>
  [[nodiscard]] T temperature(T density, T pressure) const {
    return (pressure + T(stiffness)) / (T(gas_constant) * density);
  }

  void validate() const {
    detail::validate_gas_constant(gas_constant);
    detail::require(gamma > 1 && std::isfinite(gamma),
                    "gamma is {}, but must be finite and above 1: water has 4.4", gamma);
    detail::require(stiffness >= 0 && std::isfinite(stiffness),
                    "the stiffness is {}, but must be finite and at least 0: water has 6e8 Pa",
                    stiffness);
  }
};

}  // namespace vlbm
