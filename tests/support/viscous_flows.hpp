// Exact solutions of the Navier-Stokes equations, for the tests and the validation. Each takes a
// set-up on one thread with nothing else set, the cells along its length, and the levels: a second
// covers a fixed part of the flow. Each gives the mean error.
#pragma once

#include <cmath>
#include <numbers>

#include "vlbm/vlbm.hpp"

namespace vlbm::test {

using Gas2d = Euler<2>;

inline double mean_of(const Solver<Gas2d>& solver, const auto& error) {
  double sum = 0;
  double volume = 0;
  solver.for_each_cell([&](const Cell<Gas2d>& cell) {
    sum += cell.volume() * error(cell.centre, solver.law().primitive(cell.state));
    volume += cell.volume();
  });
  return sum / volume;
}

/// A strip along y, two cells wide, that is refined between these heights.
inline void make_strip(Setup<Gas2d>& setup, int cells, int levels, double from, double to) {
  setup.law.gas.gas_constant = 1;
  setup.domain = {{0, 0}, {2.0 / cells, 1}, {2, cells}};
  setup.boundaries = Periodic{};
  setup.refinement.levels = levels;
  setup.refinement.adaptive = false;
  setup.refinement.regions.assign(levels - 1, {1, {0, from}, {2.0 / cells, to}});
}

/// Gas between a floor at rest and a lid at Mach 1.7, which friction heats. Both have
/// temperature 1.
struct Couette {
  static constexpr double speed = 2;
  static constexpr double viscosity = 0.05;
  static constexpr double warming = 0.71 * speed * speed / (2 * 3.5);

  static Solver<Gas2d> steady(Setup<Gas2d> setup, int cells, int levels) {
    make_strip(setup, cells, levels, 0.25, 0.5);
    setup.boundaries.lower[1] = NoSlipWall<2>{{}, 1};
    setup.boundaries.upper[1] = NoSlipWall<2>{{speed, 0}, 1};
    setup.initial = Primitive<2>{1, {}, 1};
    setup.transport.viscosity = viscosity;
    Solver solver(setup);
    solver.advance_to(2 / viscosity);
    return solver;
  }

  static double error(const Setup<Gas2d>& setup, int cells, int levels) {
    return mean_of(steady(setup, cells, levels), [](const Point<2>& x, const Primitive<2>& gas) {
      return std::abs(gas.velocity[0] - speed * x[1]) +
             std::abs(gas.pressure / gas.density - 1 - warming * x[1] * (1 - x[1]));
    });
  }
};

/// The inside of a Mach 2 shock at Pr = 3/4 (Becker, Z. Phys. 8, 1922), which moves over a level's
/// edge.
struct BeckerShock {
  static constexpr double viscosity = 0.03;
  static constexpr double before = 2;
  static constexpr double behind = 0.75;
  static constexpr double drift = 0.5;

  static Primitive<2> at(double y, double time) {
    constexpr double thickness = 4.0 / 3 * viscosity / before * 2.8 / 2.4;
    double slow = behind;
    double fast = before;
    for (int halving = 0; halving < 50; ++halving) {
      const double u = (slow + fast) / 2;
      const double place = thickness *
                           (before * std::log(before - u) - behind * std::log(u - behind)) /
                           (before - behind);
      (place > y - 0.4 - drift * time ? slow : fast) = u;
    }
    const double enthalpy = 2.5 + (before * before - slow * slow) / 2;
    return {before / slow, {0, slow + drift}, before / slow * enthalpy / 3.5};
  }

  static double error(Setup<Gas2d> setup, int cells, int levels) {
    constexpr double end = 0.4;
    make_strip(setup, cells, levels, 0.5, 0.75);
    setup.boundaries.lower[1] =
        setup.boundaries.upper[1] = [](Point<2> x, double time) { return at(x[1], time); };
    setup.initial = [](Point<2> x) { return at(x[1], 0); };
    setup.transport = {.viscosity = viscosity, .prandtl = 0.75};
    Solver solver(setup);
    solver.advance_to(end);
    return mean_of(solver, [](const Point<2>& x, const Primitive<2>& gas) {
      return std::abs(gas.density - at(x[1], end).density);
    });
  }
};

/// An oblique wave in all of the state, with a bulk viscosity and one that follows the temperature,
/// and the source that makes it a solution. All depends on the phase k . x - frequency t.
struct ViscousWave {
  static constexpr Point<2> k{2 * std::numbers::pi, -2 * std::numbers::pi};
  static constexpr double frequency = 9;
  static constexpr double viscosity = 0.02;  // at a temperature of 1, and proportional to it
  static constexpr double bulk = 0.01;

  static Primitive<2> at(double phase) {
    const double swing = std::sin(phase);
    return {
        1 + 0.2 * swing, {0.3 - 0.2 * swing, 0.3 * swing}, (1 + 0.2 * swing) * (1 + 0.15 * swing)};
  }

  /// k . flux - frequency W.
  static State<Gas2d> carried(double phase) {
    const Primitive<2> gas = at(phase);
    const Point<2> turn = std::cos(phase) * Point<2>{-0.2, 0.3};
    const double mu = viscosity * gas.pressure / gas.density;
    const Point<2> stress = mu * dot(k, k) * turn + (mu / 3 + bulk) * dot(k, turn) * k;
    const double conduction = mu * 3.5 / 0.71 * dot(k, k) * 0.15 * std::cos(phase);
    const State<Gas2d> w = Gas2d{}.conserved(gas);
    return k[0] * Gas2d{}.flux(w, 0) + k[1] * Gas2d{}.flux(w, 1) - frequency * w -
           State<Gas2d>{0, stress[0], stress[1], dot(stress, gas.velocity) + conduction};
  }

  static double error(Setup<Gas2d> setup, int cells, int levels) {
    constexpr double end = 0.1;
    make_strip(setup, cells, levels, 0, 0);
    setup.domain = {.cells = {cells, cells}};
    setup.refinement.regions.assign(levels - 1, {1, {0.25, 0}, {0.75, 0.5}});
    setup.initial = [](Point<2> x) { return at(dot(k, x)); };
    setup.source = [](const State<Gas2d>& /*w*/, Point<2> x, double time) {
      const double phase = dot(k, x) - frequency * time;
      return (carried(phase + 1e-4) - carried(phase - 1e-4)) / 2e-4;
    };
    setup.transport = {.viscosity = PowerLaw{viscosity, 1, 1}, .bulk_viscosity = bulk};
    Solver solver(setup);
    solver.advance_to(end);
    return mean_of(solver, [](const Point<2>& x, const Primitive<2>& gas) {
      return norm(Gas2d{}.conserved(gas) - Gas2d{}.conserved(at(dot(k, x) - frequency * end)));
    });
  }
};

/// By what share a plane Taylor-Green vortex, of speed 1 and wavelength 2 pi, decays too fast.
inline double excess_decay(Setup<Gas2d> setup, int cells, double mach, double viscosity) {
  constexpr double end = 2;
  const double mean = 1 / (1.4 * mach * mach);
  setup.domain = {{}, Point<2>::filled(std::numbers::pi), {cells / 2, cells / 2}};
  setup.boundaries = Wall{};
  const auto vortex = [=](Point<2> x) {
    const double pressure = mean + (std::cos(2 * x[0]) + std::cos(2 * x[1])) / 4;
    return Primitive<2>{std::pow(pressure / mean, 1 / 1.4),
                        {std::sin(x[0]) * std::cos(x[1]), -std::cos(x[0]) * std::sin(x[1])},
                        pressure};
  };
  setup.initial = vortex;
  setup.transport.viscosity = viscosity;
  Solver solver(setup);
  solver.advance_to(end);
  const double left = 2 * mean_of(solver, [&](const Point<2>& x, const Primitive<2>& gas) {
                        return dot(gas.velocity, vortex(x).velocity);
                      });
  return -std::log(left) / (2 * viscosity * end) - 1;
}

}  // namespace vlbm::test
