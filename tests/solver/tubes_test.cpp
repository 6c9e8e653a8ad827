// Shock tubes against their exact solutions.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using test::run_to;
using test::sod;
using test::Tube;

double total_variation(const Solver<Euler<1>>& solver) {
  auto cells = test::leaves(solver);
  std::sort(cells.begin(), cells.end(),
            [](const auto& a, const auto& b) { return a.centre[0] < b.centre[0]; });
  double sum = 0;
  for (std::size_t i = 1; i < cells.size(); ++i) {
    sum += std::abs(cells[i].state[0] - cells[i - 1].state[0]);
  }
  return sum;
}

/// The L1 distance of the density from that of a run on a finer grid.
double distance_between(const Solver<Euler<1>>& coarse, const Solver<Euler<1>>& fine) {
  const auto cells = test::leaves(coarse);
  const auto reference = test::leaves(fine);
  const std::size_t ratio = reference.size() / cells.size();
  double sum = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    double mean = 0;
    for (std::size_t k = 0; k < ratio; ++k) {
      mean += reference[ratio * i + k].state[0] / static_cast<double>(ratio);
    }
    sum += std::abs(cells[i].state[0] - mean);
  }
  return sum / static_cast<double>(cells.size());
}

}  // namespace

TEST_CASE("Tubes of 400 cells meet their exact solutions", "[tubes]") {
  const auto [tube, target] = GENERATE(table<Tube, double>(
      {{sod, 2.8e-3}, {test::double_rarefaction, 4.5e-3}, {test::strong_tube, 7e-2}}));
  CHECK(tube.error(run_to(tube.setup(400), tube.end)) <= target);
}

TEST_CASE("Sod's tube hardly rings", "[tubes]") {
  CHECK(total_variation(run_to(sod.setup(400), sod.end)) <= 1.15 * (1 - 0.125));
}

TEMPLATE_TEST_CASE_SIG("Sod's tube is solved alike along each axis", "[tubes]", ((int D), D), 2,
                       3) {
  const double along_x = sod.error(run_to(sod.setup<D>(1000), sod.end));
  CHECK(along_x <= (D == 2 ? 1.0e-3 : 1.5e-3));  // diffusion grows with the link speed, so with D
  for (int axis = 1; axis < D; ++axis) {
    const auto solver = run_to(sod.setup<D>(1000, 1, axis), sod.end);
    CHECK(sod.error(solver, axis) == Approx(along_x).epsilon(1e-6));
  }
}

TEMPLATE_TEST_CASE_SIG("An adaptive tube along each axis is as good as the uniform fine one",
                       "[tubes]", ((int D), D), 2, 3) {
  const int axis = GENERATE(range(0, D));
  const double uniform = sod.error(run_to(sod.setup<D>(128), sod.end));
  CHECK(sod.error(run_to(sod.setup<D>(64, 2, axis, 2), sod.end), axis) <= 1.25 * uniform);
}

TEMPLATE_TEST_CASE_SIG("The default tagger gives nearly the error of the uniform finest grid",
                       "[tubes]", ((int R), R), 2, 3, 4) {
  const auto [name, tube] = GENERATE(table<const char*, Tube>({
      {"Sod", sod},
      {"double rarefaction", test::double_rarefaction},
      {"strong", test::strong_tube},
      {"LeBlanc", test::leblanc},
      {"Lax", {{0.445, {0.698}, 3.528}, {0.5, {0}, 0.571}, 0.14}},
      {"colliding", {{1, {2}, 1}, {2, {-1}, 1}, 0.2}},
      {"moving contact", {{1, {1}, 1}, {0.5, {1}, 1}, 0.2}},
      {"weak", {{1, {0}, 1}, {0.95, {0}, 0.93}, 0.25}},
  }));
  CAPTURE(name);
  constexpr int levels = R == 2 ? 4 : 3;
  const auto adaptive = run_to<R>(tube.setup(100, levels), tube.end);
  const auto uniform = run_to<R>(tube.setup(100 * detail::power(R, levels - 1)), tube.end);
  CHECK(tube.error(adaptive) <= 1.3 * tube.error(uniform));
  CHECK(10 * adaptive.statistics().cell_updates < 7 * uniform.statistics().cell_updates);
}

TEST_CASE("LeBlanc's tube converges", "[tubes]") {
  const auto error = [](int cells) {
    return test::leblanc.error(run_to(test::leblanc.setup(cells), test::leblanc.end));
  };
  CHECK(error(1600) < 0.5 * error(400));
}

TEST_CASE("The blast waves of Woodward and Colella are close to those on a fine grid",
          "[tubes][slow]") {
  const auto run = [](int cells) {
    auto setup = test::unit_setup<Euler<1>>(cells);
    setup.boundaries = Wall{};
    setup.initial = [](Point<1> x) {
      return Primitive<1>{1, {0}, x[0] < 0.1 ? 1000 : x[0] < 0.9 ? 0.01 : 100};
    };
    return run_to(setup, 0.038);
  };
  CHECK(distance_between(run(800), run(6400)) <= 0.13);
}

TEST_CASE("The entropy waves of Shu and Osher are close to those on a fine grid", "[tubes][slow]") {
  const auto run = [](int cells) {
    auto setup = test::unit_setup<Euler<1>>(cells);
    setup.domain = {{-5}, {5}, {cells}};
    setup.initial = [](Point<1> x) {
      return x[0] < -4 ? Primitive<1>{3.857143, {2.629369}, 10.33333}
                       : Primitive<1>{1 + 0.2 * std::sin(5 * x[0]), {0}, 1};
    };
    return run_to(setup, 1.8);
  };
  CHECK(distance_between(run(800), run(6400)) <= 0.045);
}

TEMPLATE_TEST_CASE_SIG("Slow and standing shocks leave the gas behind them quiet", "[tubes]",
                       ((int D), D), 1, 2) {
  const double mach = GENERATE(1.5, 3.0, 10.0);
  const double speed = mach * GENERATE(0.0, 0.02, -0.02);
  const int levels = GENERATE(1, 3);
  CAPTURE(mach, speed, levels);
  const Tube shock = test::lone_shock(mach, speed, 4 / mach);
  auto setup = shock.setup<D>(levels == 1 ? 200 : 50, levels);
  // An outflow would reflect the waves that the sharp initial jump sheds.
  setup.boundaries.upper[0] =
      Primitive<D>{shock.right.density, {shock.right.velocity[0]}, shock.right.pressure};
  const double place = 0.5 + speed * shock.end;
  double noise = 0;
  run_to(setup, shock.end).for_each_cell([&](const Cell<Euler<D>>& cell) {
    if (std::abs(cell.centre[0] - place) > 0.06) {
      const double exact = cell.centre[0] < place ? shock.left.density : shock.right.density;
      noise = max(noise, std::abs(cell.state[0] / exact - 1));
    }
  });
  CHECK(noise <= 0.01);
}
