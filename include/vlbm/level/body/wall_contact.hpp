// What passes between a merged cell and its walls.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "vlbm/level/body/gas_profile.hpp"
#include "vlbm/physics/condition.hpp"

namespace vlbm::detail {

/// As at a wall of the domain, gas that runs into it raises the pressure. Between close walls that
/// would be too stiff for the step, and is eased.
template <GasDynamics Law, int D = Law::dimension>
VLBM_INLINE double wall_pressure(const Law& law, const MergedCell<D>& cell,
                                 const WallPatch<D>& wall, const NodeGas<Law>& gas,
                                 const GasProfile<Law>& profile, double half_slowness) {
  const State<Law, double> values = profile.at(wall.offset);
  const double inward = dot(vector_in<Law>(values), wall.normal);
  double speed = gas.sound + 2 * std::max(inward, 0.0);
  if (const double stiffness = 2 * half_slowness * cell.wall_area;
      stiffness * speed > 0.7 * cell.volume) {
    speed = 0.7 * cell.volume / stiffness;
  }
  return std::max(values[Law::energy] + gas.values[Law::density] * inward * speed,
                  std::min(gas.values[Law::energy], -stiffness_of(law)));
}

/// A no-slip wall, as a merged cell meets it.
template <int D>
struct WallFriction {
  WallPatch<D> patch;
  Point<D> velocity;  ///< the part of the wall's that is along it
  std::optional<double> temperature;
  double nearness;  ///< one over its distance
  Point<D> impulse{};
  double energy = 0;

  WallFriction(const WallPatch<D>& wall_patch, const NoSlipWall<D>& wall)
      : patch(wall_patch),
        velocity(wall.velocity - dot(wall.velocity, patch.normal) * patch.normal),
        temperature(wall.temperature),
        nearness(1 / std::max(0.05, dot(patch.offset, patch.normal))) {}
};

/// Applies friction and conduction, from the state at the step's end, so that no wall is too near
/// for the step. Gives the new state, and tells each friction what its wall took.
template <GasDynamics Law, int D = Law::dimension>
State<Law, double> with_wall_friction(const Law& law, const State<Law, double>& w, double volume,
                                      const TransportCoefficients<double>& by, double half_slowness,
                                      std::span<WallFriction<D>> frictions) {
  State<Law, double> taken{};
  if constexpr (HasTemperature<decltype(Law::gas)>) {
    const double mass = volume * w[Law::density];
    const double capacity = mass * heat_capacities(law.gas, w[Law::density], law.pressure(w))[1];
    const auto contact = [&](const WallFriction<D>& friction) {
      return 2 * half_slowness * friction.patch.area * friction.nearness;
    };
    const Point<D> velocity = law.velocity(w);
    const double temperature = law.temperature(w);
    Point<D> slip{};
    double drag = 0;
    double excess = 0;
    double conduction = 0;
    for (const WallFriction<D>& friction : frictions) {
      drag += by.shear * contact(friction);
      slip += by.shear * contact(friction) * (velocity - friction.velocity);
      conduction += friction.temperature ? by.heat * contact(friction) : 0;
      excess +=
          by.heat * contact(friction) * (temperature - friction.temperature.value_or(temperature));
    }
    for (WallFriction<D>& friction : frictions) {
      friction.impulse =
          by.shear * contact(friction) * (velocity - friction.velocity - slip / (mass + drag));
      friction.energy = dot(friction.impulse, friction.velocity);
      if (friction.temperature) {
        friction.energy += by.heat * contact(friction) *
                           (temperature - *friction.temperature - excess / (capacity + conduction));
      }
      taken += as_momentum<Law>(friction.impulse);
      taken[Law::energy] += friction.energy;
    }
  }
  const double factor = admissible_factor(law, w, -taken / volume, least_share);
  for (WallFriction<D>& friction : frictions) {
    friction.impulse *= factor;
    friction.energy *= factor;
  }
  return w - factor / volume * taken;
}

}  // namespace vlbm::detail
