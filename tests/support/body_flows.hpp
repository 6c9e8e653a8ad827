// Flows with exact solutions, along walls that cut cells and in radial geometry, for the tests and
// the validation. Each takes a set-up with nothing but its threads set.
#pragma once

#include <cmath>
#include <numbers>

#include "vlbm/vlbm.hpp"

namespace vlbm::test {

/// The largest change of a leaf from a state, over that state's size.
template <ConservationLaw Law, int Ratio>
double departure(const Hierarchy<Law, Ratio>& solver, const typename Law::Primitive& gas) {
  const State<Law> w = solver.law().conserved(gas);
  double largest = 0;
  solver.for_each_cell([&](const Cell<Law>& cell) {
    largest = std::max<double>(largest, norm(cell.state - w) / norm(w));
  });
  return largest;
}

/// A wind between two slanted walls.
inline double slanted_duct_departure(Setup<Euler<2>> setup, double angle, double mach) {
  const Point<2> along{std::cos(angle), std::sin(angle)};
  const Primitive<2> wind{1.4, mach * along, 1};
  setup.domain = {{-1, -1}, {1, 1}, {16, 16}};
  setup.refinement.levels = 2;
  setup.boundaries = setup.law.conserved(wind);
  setup.initial = wind;
  setup.bodies = (~Shape<2>::box({-9, -0.41}, {9, 0.53})).turned(angle);
  Solver solver(setup);
  solver.advance_to(1);
  return departure(solver, wind);
}

/// A supersonic vortex between the radii 1 and 1.384, at Mach 2.25 on the inner wall (Aftosmis,
/// Gaitonde and Tavares, AIAA J. 33, 1995).
struct SupersonicVortex {
  double in_volume = 0;  ///< the mean error of the density
  double on_walls = 0;   ///< that of the pressure

  static Primitive<2> at(const Point<2>& x) {
    const double squared = std::max(0.6, dot(x, x));
    const double density = std::pow(1 + 0.2 * 2.25 * 2.25 * (1 - 1 / squared), 2.5);
    return {density, 2.25 / squared * Point<2>{x[1], -x[0]}, std::pow(density, 1.4) / 1.4};
  }

  SupersonicVortex(Setup<Euler<2>> setup, int cells) {
    setup.domain = {{0, 0}, {1.43, 1.43}, {cells, cells}};
    setup.boundaries.lower[0] = [](Point<2> x) { return at(x); };
    setup.initial = [](Point<2> x) { return at(x); };
    setup.bodies = {Shape<2>::sphere({}, 1), ~Shape<2>::sphere({}, 1.384)};
    Solver solver(setup);
    solver.advance_to(4);
    const double volume = std::numbers::pi / 4 * (1.384 * 1.384 - 1);
    solver.for_each_cell([&](const Cell<Euler<2>>& cell) {
      in_volume += cell.volume() / volume * std::abs(cell.state[0] - at(cell.centroid).density);
    });
    for (const WallFace<2>& face : wall_faces(solver)) {
      const double length = std::numbers::pi / 2 * 2.384;
      on_walls += face.area / length * std::abs(face.pressure - at(face.centre).pressure);
    }
  }
};

/// A unit energy in gas of unit density, spherical in 1-D or axisymmetric in 2-D, at t = 0.01.
template <int D>
struct RadialBlast {
  static constexpr double exact_radius = 0.16368;

  Solver<Euler<D>> solver;
  State<Euler<D>, double> start = solver.totals();

  RadialBlast(const Setup<Euler<D>>& setup, int cells, int levels)
      : solver(completed(setup, cells, levels)) {
    solver.advance_to(0.01);
  }

  /// Where the density falls through half of its peak, along a direction.
  [[nodiscard]] double radius(const Point<D>& direction) const {
    const auto line = solver.sample_line(0.2 / norm(direction) * direction, {}, 2000);
    const auto density = [](const Cell<Euler<D>>& cell) { return cell.state[0]; };
    const double half = (1 + density(std::ranges::max(line, {}, density))) / 2;
    return norm(
        std::ranges::find_if(line, [&](auto& cell) { return density(cell) > half; })->centre);
  }

  [[nodiscard]] double drift(int component) const {
    return std::abs(solver.totals()[component] / start[component] - 1);
  }

 private:
  static Setup<Euler<D>> completed(Setup<Euler<D>> setup, int cells, int levels) {
    const double charge = 0.2 * 4 / (cells << (levels - 1));
    setup.domain = {{}, Point<D>::filled(0.2), Index<D>::filled(cells)};
    setup.refinement.levels = levels;
    setup.boundaries = Wall{};
    setup.coordinates = std::conditional_t<D == 1, Spherical, Axisymmetric>{};
    const auto with_pressure = [&](double pressure) {
      setup.initial = [=](Point<D> x) {
        return Primitive<D>{1, {}, norm(x) < charge ? pressure : 1e-5};
      };
    };
    with_pressure(1e9);  // in 2-D the domain holds half of the blast
    with_pressure(1e9 / (D * Solver(setup).totals()[Euler<D>::energy]));
    return setup;
  }
};

}  // namespace vlbm::test
