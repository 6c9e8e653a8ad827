// Ordinary flows that the default collision must leave free of ripples, on one level and on
// several.
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/random.hpp"

namespace {

using namespace vlbm;
using test::largest_over_leaves;
using test::run_to;
using test::Tube;

/// Gas with seeded noise in every cell. It needs a set-up with one thread.
template <int D>
auto noisy(const Primitive<D>& mean, double size, test::Random& random) {
  return [=, &random](const Point<D>& /*x*/) {
    Primitive<D> state = mean;
    state.density *= 1 + random.uniform(-size, size);
    state.pressure *= 1 + random.uniform(-size, size);
    for (double& velocity : state.velocity) {
      velocity += random.uniform(-size, size);
    }
    return state;
  };
}

template <int D>
void check_noise_fades(double courant) {
  for (const int levels : {1, 2}) {
    for (const double speed : {0.0, 0.3, 4.0}) {
      CAPTURE(levels, speed, courant);
      test::Random random(D);
      auto setup = test::unit_setup<Euler<D>>(D == 3 ? 8 : 16, levels);
      setup.courant = courant;
      setup.boundaries = Periodic{};
      setup.initial = noisy<D>({1.4, Point<D>::filled(speed), 1}, 1e-6, random);
      setup.refinement.adaptive = false;
      setup.refinement.regions.assign(levels - 1,
                                      {1, Point<D>::filled(0.3), Point<D>::filled(0.6)});
      Solver solver(setup);
      test::take_steps(solver, 500);
      CHECK(largest_over_leaves(solver, [&](const auto& cell) {
              return std::abs(solver.law().pressure(cell.state) - 1);
            }) < 1e-6);
    }
  }
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("A blast from one cell has Sedov's radius, and the gas ahead lies still",
                       "[clean][slow]", ((int D), D), 1, 2, 3) {
  const int levels = GENERATE(1, 2);
  // For unit energy, density and time; the plane's is for the energy on both sides.
  constexpr std::array radius_at_unit_time{0.97541, 1.00403, 1.03278};
  const double time = std::pow(0.6 / radius_at_unit_time[D - 1], (D + 2) / 2.0);
  const int cells = D == 1 ? 256 : D == 2 ? 96 : 28;
  const double width = 1.0 / cells;
  auto setup = test::unit_setup<Euler<D>>(cells / levels, levels);
  setup.boundaries = Wall{};
  setup.refinement.regions.assign(levels - 1, {1, {}, Point<D>::filled(width)});
  setup.initial = [=](const Point<D>& x) {
    return Primitive<D>{1, {}, norm(x) < width ? 0.4 / std::pow(2 * width, D) : 1e-5};
  };
  const auto solver = run_to(setup, time);
  for (const Point<D>& far : {Point<D>{1}, Point<D>::filled(1)}) {
    const auto ray = solver.sample_line({}, far, 400);
    const auto peak = std::ranges::max_element(ray, {}, [](auto& cell) { return cell.state[0]; });
    CHECK(norm(peak->centre) == Approx(0.6).epsilon(0.04));
  }
  CHECK(largest_over_leaves(solver, [](const auto& cell) {
          return norm(cell.centre) > 0.8 ? std::abs(cell.state[0] - 1) : 0;
        }) < 1e-12);
  CHECK(solver.sample(Point<D>::filled(1)).level == 0);
}

TEMPLATE_TEST_CASE_SIG("A 1% shock does not overshoot, and the mesh follows it beside heavy gas",
                       "[clean]", ((int D), D), 1, 2, 3) {
  const int levels = GENERATE(1, 3);
  const Tube weak{{1, {0}, 1.02}, {1, {0}, 1}, 0.25};
  auto setup = weak.setup<D>(levels == 1 ? 400 : 100, levels, D - 1);
  setup.initial = [](const Point<D>& x) {
    return Primitive<D>{x[D - 1] > 0.97 ? 10.0 : 1.0, {}, x[D - 1] < 0.5 ? 1.02 : 1};
  };
  const auto solver = run_to(setup, weak.end);
  const double jump = ExactRiemann({}, weak.left, weak.right).star().pressure - 1;
  CHECK(largest_over_leaves(solver, [&](const auto& cell) {
          return cell.centre[D - 1] > 0.55 ? solver.law().pressure(cell.state) : 0;
        }) == Approx(1 + jump).margin(0.01 * jump));
  Point<D> at{};
  at[D - 1] = 0.5 + weak.end * std::sqrt(1.4);
  CHECK(solver.sample(at).level == levels - 1);
  CHECK(solver.sample({}).level == 0);
}

TEMPLATE_TEST_CASE_SIG("A contact at rest stays as it is", "[clean]", ((int D), D), 1, 2, 3) {
  const int levels = GENERATE(1, 2);
  const double heavy = GENERATE(1.4, 1000.0);
  CAPTURE(levels, heavy);
  const auto density = [=](const Point<D>& x) {
    return norm(x - Point<D>::filled(0.45)) < 0.25 ? heavy : 1;
  };
  auto setup = test::unit_setup<Euler<D>>(D == 3 ? 10 : 24, levels);
  setup.boundaries = Periodic{};
  setup.boundaries.lower[0] = setup.boundaries.upper[0] = Wall{};
  setup.initial = [=](const Point<D>& x) { return Primitive<D>{density(x), {}, 1}; };
  CHECK(largest_over_leaves(run_to(setup, 1), [&](const auto& cell) {
          return std::abs(cell.state[0] / density(cell.centre) - 1);
        }) < 1e-11);
}

TEMPLATE_TEST_CASE_SIG("A moving contact makes no new extreme of density", "[clean]", ((int D), D),
                       1, 2, 3) {
  const double heavy = GENERATE(1.1, 100.0);
  const double speed = GENERATE(0.05, -0.4, 3.0);
  CAPTURE(heavy, speed);
  auto setup = Tube{}.setup<D>(64, 1, D - 1);
  setup.boundaries = Periodic{};
  setup.initial = [=](const Point<D>& x) {
    Primitive<D> gas{std::abs(x[D - 1] - 0.5) < 0.2 ? heavy : 1, {}, 1};
    gas.velocity[D - 1] = speed;
    return gas;
  };
  Solver<Euler<D>> solver(setup);
  double excess = 0;
  while (solver.steps() < 100) {
    solver.step();
    excess = std::max(excess, largest_over_leaves(solver, [&](const auto& cell) {
                        return std::max(1 - cell.state[0], cell.state[0] / heavy - 1);
                      }));
  }
  CHECK(excess < 1e-11);
}

TEST_CASE("No gas in a point blast gets much more entropy than the charge had", "[clean]") {
  constexpr int cells = 24;
  auto setup = test::unit_setup<Euler<3>>(cells);
  setup.boundaries = Wall{};
  setup.initial = [](const Point<3>& x) {
    return Primitive<3>{1, {}, std::ranges::max(x) < 2.0 / cells ? 1 : 1e-9};
  };
  Solver<Euler<3>> solver(setup);
  double hottest = 0;
  while (solver.steps() < 200) {
    solver.step();
    hottest = std::max(hottest, largest_over_leaves(solver, [&](const auto& cell) {
                         return solver.law().pressure(cell.state) / std::pow(cell.state[0], 1.4);
                       }));
  }
  // Shocks that cross the charge raise it a little. A cell that is drained of mass has no bound.
  CHECK(hottest < 2);
}

TEMPLATE_TEST_CASE_SIG("A Mach 3 tunnel blows noise away", "[clean]", ((int D), D), 1, 2, 3) {
  const int levels = GENERATE(1, 2);
  const Primitive<D> wind{1.4, {3}, 1};
  test::Random random(D);
  auto setup = test::unit_setup<Euler<D>>(D == 3 ? 12 : 32, levels);
  setup.boundaries = Wall{};
  setup.boundaries.lower[0] = wind;
  setup.boundaries.upper[0] = Outflow{};
  setup.initial = noisy(wind, 1e-6, random);
  setup.refinement.adaptive = false;
  setup.refinement.regions.assign(levels - 1, {1, Point<D>::filled(0.3), Point<D>::filled(0.6)});
  CHECK(largest_over_leaves(run_to(setup, 4), [](const auto& cell) {
          return std::abs(cell.state[0] - 1.4);
        }) < 1e-12);
}

TEMPLATE_TEST_CASE_SIG("Noise in a periodic stream does not grow, up to the CFL limit", "[clean]",
                       ((int D), D), 1, 2, 3) {
  check_noise_fades<D>(0.9 / D);
  check_noise_fades<D>(1.0 / D);
}

TEMPLATE_TEST_CASE_SIG("Hot gas far away shortens the steps, but hardly smears a tube", "[clean]",
                       ((int D), D), 1, 2, 3) {
  const int levels = GENERATE(1, 2);
  const auto error = [&](double far_density) {
    auto setup = test::sod.setup<D>(200 / levels, levels);
    setup.initial = [=](const Point<D>& x) {
      return x[0] < 0.5 ? Primitive<D>{1, {}, 1}
                        : Primitive<D>{x[0] < 0.96 ? 0.125 : far_density, {}, 0.1};
    };
    const ExactRiemann exact({}, test::sod.left, test::sod.right);
    return test::mean_over_leaves(run_to(setup, 0.2), [&](const auto& cell) {
      const double x = cell.centre[0];
      return x < 0.92 ? std::abs(cell.state[0] - exact((x - 0.5) / 0.2).density) : 0;
    });
  };
  CHECK(error(1e-3) < 1.4 * error(0.125));
}

TEST_CASE("A Mach 20 shock along the grid grows no stripes and no carbuncle", "[clean][slow]") {
  const Tube shock = test::lone_shock(20, GENERATE(0.0, -20.0), 0.02);
  const int levels = GENERATE(1, 2);
  const auto planar = [](const Primitive<1>& gas) {
    return Primitive<2>{gas.density, {gas.velocity[0], 0}, gas.pressure};
  };
  test::Random random(20);
  auto setup = shock.setup<2>(200 / levels, levels, 0, 20 / levels);
  setup.boundaries.lower[0] = planar(shock.left);
  setup.boundaries.upper[0] = planar(shock.right);
  setup.initial = [&](const Point<2>& x) {
    auto gas = planar(x[0] < 0.5 ? shock.left : shock.right);
    gas.density *= x[0] < 0.5 ? 1 + random.uniform(-1e-4, 1e-4) : 1;
    return gas;
  };
  const auto solver = run_to(setup, shock.left.velocity[0] > 0 ? 0.3 : shock.end);
  // The noise alone would give about 1e-4 of the shock's speed.
  CHECK(largest_over_leaves(solver, [&](const auto& cell) {
          return std::abs(solver.law().velocity(cell.state)[1]);
        }) < 20 * 1e-4);
}

TEST_CASE("The cold inflow of Noh's implosion has no streaks", "[clean][slow]") {
  const auto inflow = [](const Point<2>& x, double time) {
    return Primitive<2>{1 + time / norm(x), -1 / norm(x) * x, 1e-6};
  };
  const int levels = GENERATE(1, 2);
  auto setup = test::unit_setup<Euler<2>>(128 / levels, levels);
  setup.law.gas.gamma = 5.0 / 3;
  setup.boundaries = Wall{};
  setup.boundaries.upper[0] = setup.boundaries.upper[1] = inflow;
  setup.initial = [=](const Point<2>& x) { return inflow(x, 0); };
  // The shock is at 0.4. The two sides' errors meet in the corner, and run down the diagonal.
  CHECK(largest_over_leaves(run_to(setup, 1.2), [&](const auto& cell) {
          const Point<2> x = cell.centre;
          const bool counts = norm(x) > 0.47 && std::abs(x[0] - x[1]) > 0.06;
          return counts ? std::abs(cell.state[0] / inflow(x, 1.2).density - 1) : 0;
        }) < 2.0 / 128);
}

TEST_CASE("Planar tubes are sharper than in a second-order Godunov code", "[clean]") {
  // Athena++ (HLLC, piecewise linear) on 400 cells, against means of the exact solution.
  const auto [tube, godunov] = GENERATE(
      table<Tube, double>({{test::sod, 1.30e-3},
                           {{{0.445, {0.698}, 3.528}, {0.5, {0}, 0.571}, 0.13}, 5.04e-3},
                           {test::strong_tube, 3.94e-2},
                           {{{3.857143, {-0.810631}, 10.33333}, {1, {-3.44}, 1}, 1}, 1.17e-2}}));
  const ExactRiemann exact({}, tube.left, tube.right);
  const double end = tube.end;
  CHECK(test::mean_over_leaves(run_to(tube.setup<2>(400), end), [&](const auto& cell) {
          double mean = 0;
          for (int part = 0; part < 8; ++part) {
            mean += exact((cell.centre[0] + (part - 3.5) / 8 * cell.width - 0.5) / end).density / 8;
          }
          return std::abs(cell.state[0] - mean);
        }) < godunov);
}

// With no buffer, the edge jumps to and fro.
TEMPLATE_TEST_CASE_SIG("A level's edge that moves through a steep wave keeps second order",
                       "[clean]", ((int R), R), 2, 3) {
  const auto density = [](double x) { return 1 + 0.5 * std::sin(2 * std::numbers::pi * x); };
  const auto error = [&](int cells) {
    auto setup = test::tightly_refined(test::unit_setup<Euler<1>>(cells, 2));
    setup.boundaries = Periodic{};
    setup.initial = [&](Point<1> x) { return Primitive<1>{density(x[0]), {1}, 1}; };
    // This refines the troughs, at any resolution.
    setup.refinement.tagger = CurvatureTagger{300.0 / (cells * cells)};
    const auto solver = run_to<R>(setup, 1);
    // The limiter flattens the lowest cell or two, which then have no curvature to be tagged for.
    CHECK(solver.sample({0.72}).level == 1);
    CHECK(solver.sample({0.78}).level == 1);
    CHECK(solver.sample({0.2}).level == 0);
    return test::mean_over_leaves(solver, [&](const auto& cell) {
      return std::abs(cell.state[0] - density(cell.centre[0]));
    });
  };
  CHECK(std::log2(error(128) / error(512)) / 2 >= 1.9);
}
