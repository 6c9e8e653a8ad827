// What the Euler equations need to know of a gas.
#pragma once

#include <cmath>
#include <concepts>

#include "vlbm/core/error.hpp"
#include "vlbm/core/pack.hpp"

namespace vlbm {
namespace detail {

template <class Gas, class T>
concept HasGasFunctions = requires(const Gas gas, T density, T energy, T pressure) {
  { gas.pressure(density, energy) } -> std::same_as<T>;
  { gas.internal_energy(density, pressure) } -> std::same_as<T>;
  { gas.sound_speed_squared(density, pressure) } -> std::same_as<T>;
};

template <class Gas>
concept HasTemperature = requires(const Gas gas, double number, Pack<double> pack) {
  { gas.temperature(number, number) } -> std::same_as<double>;
  { gas.temperature(pack, pack) } -> std::same_as<Pack<double>>;
};

inline constexpr const char* no_temperature =
    "this gas has no temperature: give it the function temperature(density, pressure)";

inline void validate_gas_constant(double value) {
  require(value > 0 && std::isfinite(value),
          "the gas constant is {}, but must be finite and above 0: air has 287.05 in SI units",
          value);
}

}  // namespace detail

/// A gas has the three functions above, for any Number. Energies are internal and for a unit
/// volume. It may add cold_energy(density), the energy at zero temperature, which states must
/// exceed (0 if left out), temperature(density, pressure), and validate(), which throws if its
/// parameters are wrong.
template <class Gas>
concept EquationOfState = std::copyable<Gas> && detail::HasGasFunctions<Gas, double> &&
    detail::HasGasFunctions<Gas, Pack<double>>;

}  // namespace vlbm
