// The van der Waals gas with a constant heat capacity:
//   (p + a rho^2) (1 - b rho) = (gamma - 1) (rho e + a rho^2)
#pragma once

#include <cmath>

#include "vlbm/core/error.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/physics/equation_of_state.hpp"

namespace vlbm {

/// The default a and b put the critical point at density 1 and pressure 1. There is no phase
/// change: a state with no real sound speed, or as dense as 1 / b, stops the solver with an error.
struct VanDerWaalsGas {
  double gamma = 1.4;             ///< 1 + R / c_v
  double attraction = 3;          ///< a
  double covolume = 1.0 / 3;      ///< b
  double gas_constant = 8.0 / 3;  ///< R; this puts the critical temperature at 1

  template <Number T>
  [[nodiscard]] T pressure(T density, T energy) const {
    return T(gamma - 1) * (energy + cohesion(density)) / free_share(density) - cohesion(density);
  }

  template <Number T>
  [[nodiscard]] T internal_energy(T density, T pressure) const {
    return (pressure + cohesion(density)) * free_share(density) / T(gamma - 1) - cohesion(density);
  }

  template <Number T>
  [[nodiscard]] T sound_speed_squared(T density, T pressure) const {
    const T squared = T(gamma) * (pressure + cohesion(density)) / (density * free_share(density)) -
                      T(2 * attraction) * density;
    // Beyond the limit two signs change, and the formula alone would look healthy.
    return select(free_share(density) > 0, squared, T(NAN));
  }

  template <Number T>
  [[nodiscard]] T cold_energy(T density) const {
    return -cohesion(density);
  }

  template <Number T>
  [[nodiscard]] T temperature(T density, T pressure) const {
    return (pressure + cohesion(density)) * free_share(density) / (T(gas_constant) * density);
  }

  void validate() const {
    detail::validate_gas_constant(gas_constant);
    detail::require(gamma > 1 && std::isfinite(gamma),
                    "gamma is {}, but must be finite and above 1: give 1 + R / c_v", gamma);
    detail::require(attraction >= 0 && covolume >= 0 && std::isfinite(attraction + covolume),
                    "the attraction is {} and the covolume {}, but both must be finite and at "
                    "least 0: in units of the critical point they are 3 and 1/3",
                    attraction, covolume);
  }

 private:
  template <Number T>
  [[nodiscard]] T cohesion(T density) const {
    return T(attraction) * density * density;
  }

  /// The share of the volume that the molecules leave free.
  template <Number T>
  [[nodiscard]] T free_share(T density) const {
    return T(1) - T(covolume) * density;
  }
};

}  // namespace vlbm
