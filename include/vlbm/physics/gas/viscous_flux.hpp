// The viscous part of the Navier-Stokes flux along axis a:
//   F_a = -(0,  tau_a,  tau_a . u + k dT/dx_a,  (mu / Sc) dY/dx_a)
//   tau = mu (grad u + its transpose) + (bulk - 2 mu / 3) div u,     k = mu c_p / Pr
#pragma once

#include <concepts>
#include <functional>

#include "vlbm/physics/euler.hpp"

namespace vlbm::detail {

/// Gives what diffuses, in the places of a state: (unused, u, T, Y).
template <GasDynamics Law, Number T>
VLBM_INLINE State<Law, T> diffusing(const Law& law, const State<Law, T>& w,
                                    const Vec<T, Law::dimension>& velocity, T pressure) {
  State<Law, T> values{};
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    values[Law::momentum + axis] = velocity[axis];
  }
  values[Law::energy] = rounded(guarded(law.gas).temperature(w[Law::density], pressure));
  VLBM_UNROLL
  for (int k = Law::scalar; k < Law::components; ++k) {
    values[k] = w[k] / w[Law::density];
  }
  return values;
}

/// Gives the heat capacities of a unit mass: at constant pressure, and at constant volume.
template <HasTemperature Gas, Number T>
VLBM_INLINE Vec<T, 2> heat_capacities(const Gas& given, T density, T pressure) {
  if constexpr (std::same_as<Gas, IdealGas> || std::same_as<Gas, StiffenedGas>) {
    const double at_volume = given.gas_constant / (given.gamma - 1);
    return {T(given.gamma * at_volume), T(at_volume)};
  } else {
    const auto& gas = guarded(given);
    const T thinner = T(1 - 1.0 / 1024) * density;
    const T higher =
        pressure + T(1.0 / 1024) * density * gas.sound_speed_squared(density, pressure);
    const T energy = gas.internal_energy(density, pressure);
    const T temperature = gas.temperature(density, pressure);
    return {((gas.internal_energy(thinner, pressure) + pressure) / thinner -
             (energy + pressure) / density) /
                (gas.temperature(thinner, pressure) - temperature),
            (gas.internal_energy(density, higher) - energy) /
                (density * (gas.temperature(density, higher) - temperature))};
  }
}

/// A cell's coefficients, each over its width.
template <Number T>
struct TransportCoefficients {
  T shear;
  T dilatation;
  T heat;
  T scalars;
  // These are the most that molecules could carry, and that leaves a population admissible.
  T most_stress_squared;
  T most_energy_flux;
  T speed;  ///< what the fastest diffusion adds to the fastest wave, for the time step
};

template <ConservationLaw Law>
struct TransportRule {
  using T = PackOf<Law>;

  std::function<T(const Law&, const State<Law, T>&)> viscosity;
  double prandtl = 1;
  double bulk_viscosity = 0;
  double schmidt = 1;
};

template <GasDynamics Law, Number T = PackOf<Law>>
VLBM_INLINE TransportCoefficients<T> coefficients(const Law& law, const TransportRule<Law>& rule,
                                                  double width, const State<Law, T>& w,
                                                  T viscosity) {
  const auto capacities = heat_capacities(law.gas, w[Law::density], law.pressure(w));
  const T shear = T(1 / width) * viscosity;
  const T dilatation = T(rule.bulk_viscosity / width) - T(2.0 / 3) * shear;
  const T heat = T(1 / rule.prandtl) * capacities[0] * shear;
  const T scalars = T(Law::scalars > 0 ? 1 / rule.schmidt : 0) * shear;
  const T largest = max(max(2 * shear + dilatation, scalars), heat * (T(1) / capacities[1]));
  const T sound = law.sound_speed(w);
  const T carried = sound * law.positives(w)[1];
  return {shear,
          dilatation,
          heat,
          scalars,
          T(0.4) * w[Law::density] * sound * carried,
          T(0.3) * carried,
          rounded(2 * largest * (T(1) / w[Law::density]))};
}

/// Gives the normal stress from changes of velocity over a cell's width.
template <Number T>
VLBM_INLINE T normal_stress(const TransportCoefficients<T>& by, T strain, T divergence) {
  return multiply_add(2 * by.shear, strain, rounded(by.dilatation * divergence));
}

/// Gives the viscous flux at the face on the side `sign` of a cell, from what diffuses there and
/// its changes over a cell's width: `across` the face, and `along` each of the other axes.
/// `widening` is what radial geometry adds to the divergence.
template <GasDynamics Law, Number T>
VLBM_INLINE State<Law, T> viscous_flux(const TransportCoefficients<T>& by, int axis, int sign,
                                       const State<Law, T>& own, const State<Law, T>& across,
                                       const Vec<State<Law, T>, Law::dimension>& along,
                                       T widening) {
  const int normal = Law::momentum + axis;
  State<Law, T> flux{};
  T divergence = across[normal] + widening;
  VLBM_UNROLL
  for (int other = 0; other < Law::dimension; ++other) {
    if (other != axis) {
      divergence += along[other][Law::momentum + other];
      flux[Law::momentum + other] =
          -by.shear * (across[Law::momentum + other] + along[other][normal]);
    }
  }
  flux[normal] = -normal_stress(by, across[normal], divergence);
  T energy = rounded(-by.heat * across[Law::energy]);  // as the cell's own gas sees it
  T stress_squared = 0;
  VLBM_UNROLL
  for (int k = Law::momentum; k < Law::energy; ++k) {
    flux[k] = rounded(flux[k]);
    energy = multiply_add(flux[k], T(0.5 * sign) * across[k], energy);
    stress_squared = multiply_add(flux[k], flux[k], stress_squared);
  }
  flux[Law::energy] = energy;
  VLBM_UNROLL
  for (int k = Law::momentum; k < Law::energy; ++k) {
    flux[Law::energy] = multiply_add(flux[k], own[k], flux[Law::energy]);
  }
  // Left to the limiter, a flux beyond these would fall as the jump grows, and the jump would stay.
  if (any(stress_squared > by.most_stress_squared || abs(energy) > by.most_energy_flux))
      [[unlikely]] {
    assign(flux, flux / max(max(T(1), sqrt(stress_squared / by.most_stress_squared)),
                            abs(energy) / by.most_energy_flux));
  }
  VLBM_UNROLL
  for (int k = Law::scalar; k < Law::components; ++k) {
    flux[k] = -by.scalars * across[k];
  }
  return rounded(flux);
}

}  // namespace vlbm::detail
