// A user's gas may look its arguments up in a table, so it is only ever asked about admissible
// ones.
#pragma once

#include <concepts>

#include "vlbm/core/vector.hpp"
#include "vlbm/physics/equation_of_state.hpp"

namespace vlbm {

struct IdealGas;
struct StiffenedGas;
struct VanDerWaalsGas;

namespace detail {

template <class Gas>
concept HasColdEnergy = requires(const Gas gas) {
  gas.cold_energy(1.0);
};

/// This wraps a gas, and gives NaN for arguments that are not admissible.
template <EquationOfState Gas>
class GuardedGas {
 public:
  explicit GuardedGas(const Gas& gas) : gas_(&gas) {}

  template <Number T>
  [[nodiscard]] VLBM_INLINE T pressure(T density, T energy) const {
    T coldest = 0;
    if constexpr (HasColdEnergy<Gas>) {
      coldest = cold_energy(density);
    }
    return only_where(is_dense(density) && energy > coldest && is_finite(energy),
                      Vec<T, 2>{density, energy},
                      [&](const Vec<T, 2>& at) { return gas_->pressure(at[0], at[1]); });
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T internal_energy(T density, T pressure) const {
    return only_where(is_dense(density) && is_finite(pressure), Vec<T, 2>{density, pressure},
                      [&](const Vec<T, 2>& at) { return gas_->internal_energy(at[0], at[1]); });
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T sound_speed_squared(T density, T pressure) const {
    return only_where(is_dense(density) && is_finite(pressure), Vec<T, 2>{density, pressure},
                      [&](const Vec<T, 2>& at) { return gas_->sound_speed_squared(at[0], at[1]); });
  }

  template <Number T>
  requires HasTemperature<Gas>
  [[nodiscard]] VLBM_INLINE T temperature(T density, T pressure) const {
    return only_where(is_dense(density) && is_finite(pressure), Vec<T, 2>{density, pressure},
                      [&](const Vec<T, 2>& at) { return gas_->temperature(at[0], at[1]); });
  }

  template <Number T>
  requires HasColdEnergy<Gas>
  [[nodiscard]] VLBM_INLINE T cold_energy(T density) const {
    return only_where(is_dense(density), Vec<T, 1>{density},
                      [&](const Vec<T, 1>& at) { return gas_->cold_energy(at[0]); });
  }

 private:
  template <Number T>
  VLBM_INLINE static auto is_dense(T density) {
    return density > 0 && density < T(INFINITY);
  }

  const Gas* gas_;
};

/// The built-in gases are formulas that take any number.
template <EquationOfState Gas>
VLBM_INLINE decltype(auto) guarded(const Gas& gas) {
  if constexpr (std::same_as<Gas, IdealGas> || std::same_as<Gas, StiffenedGas> ||
                std::same_as<Gas, VanDerWaalsGas>) {
    return gas;
  } else {
    return GuardedGas<Gas>(gas);
  }
}

}  // namespace detail
}  // namespace vlbm
