// The length of steps, landing on an end time, and steps that are repeated.
#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using test::sod;

constexpr double infinity = std::numeric_limits<double>::infinity();

/// Its fastest wave is 2, so at a Courant number of 1/2 and with 25 cells a step is 0.01.
template <int D>
Setup<Euler<D>> steady_stream(double courant = 0.5) {
  auto setup = test::unit_setup<Euler<D>>(25);
  setup.initial = Primitive<D>{1.4, {-1}, 1};
  setup.courant = courant;
  return setup;
}

std::vector<double> step_lengths(Solver<Euler<1>>& solver, double end) {
  std::vector<double> lengths;
  while (solver.time() < end) {
    const double before = solver.time();
    solver.step_towards(end);
    lengths.push_back(solver.time() - before);
  }
  return lengths;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("The link speed is the mean wave speed over the Courant number", "[time]",
                       ((int D), D), 1, 2, 3) {
  Solver solver(steady_stream<D>(0.25));
  solver.step();
  const double link_speed = (1 + 1.0 / D) / 0.25;  // the stream is as fast as sound
  CHECK(solver.link_speed() == Approx(link_speed).epsilon(1e-14));
  CHECK(solver.time() == Approx(0.04 / link_speed).epsilon(1e-14));
  CHECK(solver.steps() == 1);
}

TEST_CASE("An end time an ulp from a whole step costs no extra step", "[time]") {
  const int steps = GENERATE(1, 7, 20, 21, 100);
  const double towards = GENERATE(0.0, infinity);
  const double courant = GENERATE(0.5, 1.0);
  CAPTURE(steps, towards, courant);
  Solver probe(steady_stream<1>(courant));
  test::take_steps(probe, steps);
  const double end = std::nextafter(probe.time(), towards);

  Solver solver(steady_stream<1>(courant));
  solver.advance_to(end);
  CHECK(solver.time() == end);
  CHECK(solver.steps() == steps);
  probe.advance_to(end);
  CHECK(probe.time() == end);
  CHECK(probe.steps() == steps);
}

TEST_CASE("The last steps share what is left, so that none is tiny", "[time]") {
  const double end = GENERATE(0.301, 0.305, 0.3099);
  Solver solver(steady_stream<1>());
  const auto lengths = step_lengths(solver, end);
  CHECK(solver.time() == end);
  CHECK(*std::min_element(lengths.begin(), lengths.end()) > 0.0095);
  CHECK(*std::max_element(lengths.begin(), lengths.end()) < 0.01 * (1 + 1e-12));
}

TEST_CASE("Advancing to the present time does nothing", "[time]") {
  auto solver = test::run_to(sod.setup(50, 2), GENERATE(0.0, 0.05));
  const auto before = test::leaves(solver);
  const auto steps = solver.steps();
  solver.observe([](const auto& /*solver*/) { FAIL("an observer was called"); });
  solver.advance_to(solver.time());
  solver.step_towards(solver.time());
  CHECK(solver.steps() == steps);
  CHECK(test::same_bits(test::leaves(solver), before));
}

TEST_CASE("An end time in the past, or not finite, is refused and harms nothing", "[time]") {
  auto solver = test::run_to(sod.setup(50), 0.05);
  CHECK_THROWS_AS(solver.advance_to(GENERATE(0.04, -1.0, infinity, std::nan(""))), Error);
  CHECK_THROWS_AS(solver.step_towards(std::nan("")), Error);
  CHECK(solver.time() == 0.05);
  CHECK_NOTHROW(solver.advance_to(0.06));
}

TEST_CASE("No step is longer than max_time_step, which may change on the way", "[time]") {
  auto setup = steady_stream<1>();
  setup.max_time_step = 0.004;
  Solver solver(setup);
  const auto longest_step_to = [&](double end) {
    const auto lengths = step_lengths(solver, end);
    return *std::max_element(lengths.begin(), lengths.end());
  };
  CHECK(longest_step_to(0.2001) == Approx(0.004));
  solver.set_max_time_step(0.001);
  CHECK(longest_step_to(0.3) == Approx(0.001));
  solver.set_max_time_step(infinity);
  CHECK(longest_step_to(0.6) == Approx(0.01));
  CHECK_THROWS_AS(solver.set_max_time_step(0), Error);
}

TEST_CASE("A step that the caller forces to be tiny does not disturb level boundaries", "[time]") {
  const test::Vortex vortex;
  auto setup = vortex.setup(64, 2);
  setup.refinement.regions = {{1, {0.25, 0.25}, {0.5, 0.75}}};
  setup.refinement.adaptive = false;
  const double plain = vortex.error(test::run_to(setup, 0.06));
  auto solver = test::run_to(setup, 0.05);
  solver.advance_to(0.05 + GENERATE(1e-4, 1e-12));
  solver.advance_to(0.06);
  CHECK(vortex.error(solver) < 1.5 * plain);
}

TEST_CASE("Waves that start from rest do not outrun six levels", "[time]") {
  const test::Tube tube = GENERATE(sod, test::leblanc);
  const auto solver = test::run_to(tube.setup(32, 6), tube.end);
  CHECK(solver.statistics().outrun_steps == 0);
  CHECK(solver.statistics().repeated_steps > 0);
  CHECK(solver.statistics().repeated_steps <= 5);
}

TEMPLATE_TEST_CASE_SIG("A repeated step leaves no trace", "[time]", ((int D), D), 1, 2, 3) {
  auto setup = sod.setup<D>(8, D == 3 ? 3 : 5);
  setup.courant = 1.0 / D;
  Solver repeated(setup);
  repeated.step();
  REQUIRE(repeated.statistics().repeated_steps > 0);

  Solver direct(setup);
  direct.set_max_time_step(repeated.time());
  direct.step();
  REQUIRE(direct.statistics().repeated_steps == 0);
  direct.set_max_time_step(infinity);
  repeated.step();
  direct.step();
  CHECK(test::same_bits(repeated, direct));
  CHECK(repeated.net_inflow() == direct.net_inflow());
  CHECK(repeated.statistics().cell_updates == direct.statistics().cell_updates);
}

TEST_CASE("A fast inflow is known before the step that it enters in", "[time]") {
  auto setup = steady_stream<1>();
  setup.boundaries.lower[0] = [](Point<1> /*x*/, double time) {
    return Primitive<1>{1.4, {time < 0.035 ? -1.0 : 99.0}, 1};
  };
  Solver solver(setup);
  test::take_steps(solver, 5);
  CHECK(solver.link_speed() == Approx(200));
}

TEST_CASE("Cell updates count each leaf once for each of its own steps", "[time]") {
  auto setup = steady_stream<2>();
  setup.refinement.levels = 2;
  setup.refinement.regions = {{1, {0.2, 0.2}, {0.4, 0.6}}};
  Solver<Euler<2>, 3> solver(setup);
  test::take_steps(solver, 2);
  CHECK(solver.cell_counts() == std::vector<std::int64_t>{625 - 50, 9 * 50});
  CHECK(solver.statistics().cell_updates == 2 * (575 + 3 * 450));
}
