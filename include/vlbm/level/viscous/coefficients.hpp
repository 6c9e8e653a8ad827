// The transport coefficients of cells, and what follows from them outside the sweep.
#pragma once

#include <bit>
#include <cstddef>
#include <utility>

#include "vlbm/core/text.hpp"
#include "vlbm/level/moments/moment_fields.hpp"
#include "vlbm/level/moments/settings.hpp"
#include "vlbm/physics/condition.hpp"
#include "vlbm/physics/gas/viscous_flux.hpp"
#include "vlbm/schemes/bad_state.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, Number T = PackOf<Law>>
[[noreturn, gnu::cold, gnu::noinline]] void reject_viscosity(const State<Law, T> w, T viscosity,
                                                             unsigned bad, std::ptrdiff_t offset) {
  const int lane = std::countr_zero(bad);
  throw BadState{static_cast<int>(offset) + lane,
                 fmt::format("the viscosity of the state {} is {}, but must be finite and at least "
                             "0: mend its function",
                             text(lane_of(w, lane)), viscosity[lane])};
}

/// `used` has a bit for each lane that holds the cell at its offset.
template <GasDynamics Law, Number T = PackOf<Law>>
VLBM_INLINE TransportCoefficients<T> checked_coefficients(const Law& law,
                                                          const TransportRule<Law>& rule,
                                                          double width, const State<Law, T>& w,
                                                          std::ptrdiff_t offset, unsigned used) {
  const T viscosity = rule.viscosity(law, w);
  if (const unsigned bad = used & ~bits_of(viscosity >= 0 && is_finite(viscosity)); bad != 0)
      [[unlikely]] {
    reject_viscosity<Law>(w, viscosity, bad, offset);
  }
  return coefficients(law, rule, width, w, viscosity);
}

template <GasDynamics Law>
Extremes<Law> measure_diffusion(const Law& law, const TransportRule<Law>& rule, double width,
                                const MomentFields<Law>& cells, const BlockPlan& plan) {
  PackOf<Law> fastest = 0;
  for (const Strip& strip : plan.leaves) {
    const auto w = read(cells[0], strip);
    const auto by =
        checked_coefficients(law, rule, width, w, strip.offset, (1U << strip.length) - 1);
    fastest = max(fastest, law.wave_speed(w) + by.speed);
  }
  return {largest_lane(fastest)};
}

template <GasDynamics Law>
TransportCoefficients<double> cell_coefficients(const Law& law, const TransportRule<Law>& rule,
                                                double width, const State<Law>& w) {
  const auto by = checked_coefficients(law, rule, width, cast<PackOf<Law>>(w), 0, 1);
  return {by.shear[0],   by.dilatation[0],          by.heat[0],
          by.scalars[0], by.most_stress_squared[0], by.most_energy_flux[0],
          by.speed[0]};
}

/// A cell at a no-slip wall.
template <ConservationLaw Law>
struct WallContact {
  State<Law> ghost;  ///< its mirror image, with the velocity that puts the wall's between them
  State<Law> flux;   ///< the viscous one, up the axis
  double heat;       ///< the part of that which is conducted
};

template <GasDynamics Law>
WallContact<Law> no_slip_contact(const Law& law, const TransportRule<Law>& rule, double width,
                                 const State<Law>& w, const NoSlipWall<Law::dimension>& wall,
                                 int link) {
  using Real = typename Law::Real;
  using T = PackOf<Law>;
  const int axis = Lattice<Law::dimension>::axis(link);
  const State<Law> inside = diffusing(law, w, law.velocity(w), law.pressure(w));
  State<Law> at_wall = inside;
  State<Law> ghost = w;
  for (int other = 0; other < Law::dimension; ++other) {
    const int k = Law::momentum + other;
    at_wall[k] = other == axis ? 0 : static_cast<Real>(wall.velocity[other]);
    ghost[k] = 2 * w[Law::density] * at_wall[k] - w[k];
    ghost[Law::energy] += at_wall[k] * (ghost[k] - w[k]);
  }
  at_wall[Law::energy] = static_cast<Real>(wall.temperature.value_or(inside[Law::energy]));

  // Friction only heats the cell, so a wall may drag as hard as molecules that it stops dead would.
  auto by = coefficients(law, rule, width, cast<T>(w), rule.viscosity(law, cast<T>(w)));
  State<Law> jump = at_wall - inside;
  const Real cooling = -2 * by.heat[0] * std::exchange(jump[Law::energy], 0);
  by.most_stress_squared = max(by.most_stress_squared / 2,
                               square(w[Law::density] * law.sound_speed(w) / 2) * dot(jump, jump));
  jump[Law::energy] =
      (at_wall - inside)[Law::energy] / max(Real(1), cooling / by.most_energy_flux[0]);
  by.most_energy_flux = INFINITY;
  const State<Law> across = 2 * Lattice<Law::dimension>::sign(link) * jump;
  State<Law> flux = lane_of(viscous_flux<Law>(by, axis, Lattice<Law::dimension>::sign(link),
                                              cast<T>(inside), cast<T>(across), {}, T(0)),
                            0);
  Real work = 0;
  for (int k = Law::momentum; k < Law::energy; ++k) {
    work += flux[k] * at_wall[k];
  }
  flux[Law::energy] = wall.temperature ? flux[Law::energy] : work;  // without rounding's heat
  return {ghost, flux, flux[Law::energy] - work};
}

}  // namespace vlbm::detail
