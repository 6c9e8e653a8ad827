// What the Euler equations need to know of a gas.
#pragma once

#include <concepts>

#include "vlbm/core/pack.hpp"

namespace vlbm {
namespace detail {

template <class Gas, class T>
concept HasGasFunctions = requires(const Gas gas, T density, T energy, T pressure) {
  { gas.pressure(density, energy) } -> std::same_as<T>;
  { gas.internal_energy(density, pressure) } -> std::same_as<T>;
  { gas.sound_speed_squared(density, pressure) } -> std::same_as<T>;
};

}  // namespace detail

/// A gas has the three functions above, for any Number. Energies are internal and for a unit
/// volume. It may add cold_energy(density), the energy at zero temperature, which states must
/// exceed (0 if left out), and validate(), which throws if its parameters are wrong.
template <class Gas>
concept EquationOfState = std::copyable<Gas> && detail::HasGasFunctions<Gas, double> &&
    detail::HasGasFunctions<Gas, Pack<double>>;

}  // namespace vlbm
