// Extreme flows stay positive and conservative under deep hierarchies, with no floors.
#include <algorithm>
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using test::Tube;

/// Each ends before a wave has left, for any gamma up to 3.
auto extreme_tubes() {
  return Catch::Generators::table<const char*, Tube>({
      {"vacuum forming", {{1, {-20}, 0.4}, {1, {20}, 0.4}, 0.015}},
      {"Mach 100, colliding", {{1, {100}, 1}, {1, {-100}, 1}, 0.003}},
      {"Mach 100 into thin gas", {{1, {100}, 1}, {1e-6, {0}, 1e-6}, 0.0015}},
      {"pressure ratio 1e10", {{1, {0}, 1e10}, {1, {0}, 1}, 2e-6}},
      {"density ratio 1e6", {{1e6, {1}, 1}, {1, {1}, 1}, 0.1}},
      {"into near vacuum", {{1, {0}, 1}, {1e-10, {0}, 1e-10}, 0.02}},
      {"LeBlanc", test::leblanc},
  });
}

template <ConservationLaw Law, int Ratio>
void check_run(Solver<Law, Ratio>& solver, double end) {
  const auto start = solver.totals();
  bool positive = true;
  solver.observe([&positive](const auto& now) { positive = positive && test::is_positive(now); });
  solver.advance_to(end);
  CHECK(positive);
  CHECK(test::drift(solver, start) <= 1e-14);
}

/// Sedov's blast of unit energy, in the corner between symmetry planes. The energy is put in a cube
/// of `heated` finest cells along each axis, which no tagger on the base level could see.
template <int D>
Setup<Euler<D>> point_blast(double size, int cells, int levels, int heated) {
  auto setup = test::unit_setup<Euler<D>>(cells, levels);
  setup.domain.upper = Point<D>::filled(size);
  setup.boundaries = Wall{};
  const double edge = heated * size / (cells * detail::power(2, levels - 1));
  setup.refinement.regions = {{levels - 1, {}, Point<D>::filled(edge)}};
  setup.initial = [edge](const Point<D>& x) {
    const bool hot = *std::max_element(x.begin(), x.end()) < edge;
    return Primitive<D>{1, {}, hot ? 0.4 / std::pow(2 * edge, D) : 1e-8};
  };
  return setup;
}

/// Where the density is half way up the shock's front, on the ray from the origin through `far`.
template <int D>
double shock_radius(const Solver<Euler<D>>& solver, const Point<D>& far) {
  constexpr int points = 2000;
  const auto line = solver.sample_line({}, far, points);
  double peak = 0;
  for (const auto& cell : line) {
    peak = max(peak, cell.state[0]);
  }
  int front = points - 1;
  while (line[front].state[0] < (1 + peak) / 2) {
    --front;
  }
  return norm(far) * front / (points - 1);
}

}  // namespace

TEST_CASE("Extreme tubes stay positive under six levels and are never outrun", "[positivity]") {
  auto [name, tube] = GENERATE(extreme_tubes());
  tube.gamma = GENERATE(1.01, 1.4, 3.0);
  CAPTURE(name, tube.gamma);
  Solver solver(tube.setup(32, 6));
  check_run(solver, tube.end);
  CHECK(solver.statistics().outrun_steps == 0);
  // Positive is not enough: the answer must be as good as on a fine uniform grid.
  CHECK(tube.error(solver) <= 1.5 * tube.error(test::run_to(tube.setup(1024), tube.end)));
}

TEMPLATE_TEST_CASE_SIG("Extreme waves stay positive as they cross fixed level boundaries",
                       "[positivity]", ((int D, int R), D, R), (1, 2), (1, 3), (1, 4), (2, 3),
                       (3, 2)) {
  auto [name, tube] = GENERATE(extreme_tubes());
  tube.gamma = GENERATE(1.01, 3.0);
  const double from = GENERATE(0.45, 0.55);  // the waves leave the fine cells, or enter them
  CAPTURE(name, tube.gamma, from);
  auto setup = tube.template setup<D>(40, D == 1 ? 4 : 2, 0, 2);
  FixedRegion<D> region{setup.refinement.levels - 1, {from}, 0.5 * setup.domain.upper};
  region.upper[0] = from + 0.1;
  setup.refinement.regions = {region};
  setup.refinement.adaptive = false;
  Solver<Euler<D>, R> solver(setup);
  check_run(solver, tube.end);
}

TEMPLATE_TEST_CASE_SIG("A point blast stays positive under six levels and is never outrun",
                       "[positivity][slow]", ((int D), D), 1, 2, 3) {
  auto setup = point_blast<D>(1, D == 3 ? 2 : 4, 6, 1);
  setup.law.gas.gamma = GENERATE(1.01, 1.4, 3.0);
  CAPTURE(setup.law.gas.gamma);
  Solver solver(setup);
  check_run(solver, D == 1 ? 0.2 : D == 2 ? 0.02 : 0.001);
  CHECK(solver.statistics().outrun_steps == 0);
  CHECK(solver.cell_counts().back() > 0);
}

TEST_CASE("Sedov's cylinder has the exact radius on an axis and a diagonal", "[positivity][slow]") {
  const auto solver = test::run_to(point_blast<2>(0.4, 48, 3, 2), 0.1);
  CHECK(shock_radius(solver, {0.4, 0}) == Approx(0.3175).epsilon(0.02));
  CHECK(shock_radius(solver, {0.4, 0.4}) == Approx(0.3175).epsilon(0.02));
}

TEST_CASE("Four streams that part leave a positive vacuum", "[positivity]") {
  auto setup = test::tightly_refined(test::unit_setup<Euler<2>>(8, 4));
  setup.law.gas.gamma = GENERATE(1.01, 3.0);
  setup.initial = [](Point<2> x) {
    return Primitive<2>{1, {std::copysign(100, x[0] - 0.5), std::copysign(60, x[1] - 0.5)}, 1};
  };
  Solver solver(setup);
  check_run(solver, 0.004);
  CHECK(solver.sample({0.5, 0.5}).state[0] < 0.01);
}
