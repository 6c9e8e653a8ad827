// Changes of a gas at constant entropy, for any equation of state.
#pragma once

#include <cmath>

#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

/// Gives the density at another pressure, from d rho = dp / c^2. The steps are in the logarithm of
/// the density, which so stays positive.
template <EquationOfState Gas>
double density_on_isentrope(const Gas& gas, double density, double pressure, double target) {
  const auto compressibility = [&](double rho, double p) {
    return 1 / (rho * guarded(gas).sound_speed_squared(rho, p));
  };
  const double strain = std::abs(target - pressure) * compressibility(density, pressure);
  const int steps = strain < 4 ? 1 + static_cast<int>(16 * strain) : 64;
  const double change = (target - pressure) / steps;
  for (int step = 0; step < steps; ++step, pressure += change) {
    const double midway = density * std::exp(change / 2 * compressibility(density, pressure));
    density *= std::exp(change * compressibility(midway, pressure + change / 2));
  }
  return density;
}

/// Gives Thompson's fundamental derivative, 1 + (rho / c) dc / d rho: (gamma + 1) / 2 for an ideal
/// gas.
template <EquationOfState Gas>
double fundamental_derivative(const Gas& gas, double density, double pressure) {
  constexpr double strain = 1e-6;
  const double before = guarded(gas).sound_speed_squared(density, pressure);
  const double after = guarded(gas).sound_speed_squared(density * (1 + strain),
                                                        pressure + strain * density * before);
  return 1 + (after / before - 1) / (2 * strain);
}

/// Gives the density at a pressure and a temperature, or NaN. Of several, it gives the lowest.
template <HasTemperature Gas>
double density_at(const Gas& gas, double pressure, double temperature) {
  const auto is_hotter = [&](double density) {
    return guarded(gas).temperature(density, pressure) > temperature;
  };
  double low = 1e-40;
  double high = low;
  while (is_hotter(high) && high < 1e40) {
    low = high;
    high *= 1.1;
  }
  if (low == high || is_hotter(high)) {
    return NAN;
  }
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (is_hotter(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace vlbm::detail
