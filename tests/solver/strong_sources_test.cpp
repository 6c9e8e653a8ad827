// Sources that are stiff, sudden or strong, with the default time step.
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Line = Euler<1>;

Setup<Line> closed_tube(int cells, int levels, double pressure) {
  auto setup = test::unit_setup<Line>(cells, levels);
  setup.boundaries = Wall{};
  setup.initial = Primitive<1>{1, {0}, pressure};
  return setup;
}

}  // namespace

TEST_CASE("Cooling follows its exact curve, however stiff", "[sources]") {
  const double rate = GENERATE(1.0, 1e2, 1e4, 1e9);
  const bool bgk = GENERATE(false, true);
  CAPTURE(rate, bgk);
  auto setup = test::with_bgk(closed_tube(4, 1, 8), bgk);
  // dE/dt = -rate (E^2 - 1), from E = 20.
  setup.source = [rate](const State<Line>& w, Point<1> /*x*/, double /*time*/) {
    return State<Line>{0, 0, -rate * (w[2] * w[2] - 1)};
  };
  Solver solver(setup);
  for (const double time : {0.01, 0.3}) {
    solver.advance_to(time);
    CHECK(solver.totals()[2] ==
          Approx(1 / std::tanh(rate * time + std::atanh(0.05))).epsilon(1e-3));
    CHECK(solver.totals()[0] == Approx(1).epsilon(1e-14));
  }
  CHECK(solver.steps() < 10);
}

TEST_CASE("The time step heeds a heater in cold gas, whenever it starts", "[sources]") {
  const double start = GENERATE(0.0, 0.37);
  const int levels = GENERATE(1, 2);
  CAPTURE(start, levels);
  auto setup = closed_tube(100, levels, 1e-8);
  // An adaptive mesh would differ between the two runs, since it changes every so many steps.
  setup.refinement.adaptive = false;
  setup.refinement.regions.assign(levels - 1, {1, {0.3}, {0.7}});
  setup.source = [start](const State<Line>& w, Point<1> x, double time) {
    return State<Line>{0, 0, time > start && std::abs(x[0] - 0.5) < 0.1 ? 10 * w[0] : 0};
  };
  const auto solver = test::run_to(setup, start + 0.2);
  CHECK(solver.statistics().outrun_steps == 0);
  setup.max_time_step = 5e-4;
  CHECK(solver.sample({0.5}).state[0] ==
        Approx(test::run_to(setup, start + 0.2).sample({0.5}).state[0]).epsilon(0.03));
}

TEST_CASE("What is on for less than a step counts in full, if its times are declared",
          "[sources]") {
  constexpr double on = 0.1;
  constexpr double off = 0.1001;
  const bool closed = GENERATE(false, true);
  const auto is_on = [closed](double t) {
    return closed ? t >= on && t <= off : t > on && t < off;
  };
  auto setup = closed_tube(8, 2, 1);
  setup.refinement.regions = {{1, {0}, {0.5}}};
  setup.switch_times = {off, on};
  SECTION("a source") {
    setup.source = [=](const State<Line>& /*w*/, Point<1> /*x*/, double time) {
      return State<Line>{0, 0, is_on(time) ? 1e4 : 0};
    };
    CHECK(test::run_to(setup, 0.3).totals()[2] == Approx(3.5).epsilon(1e-10));
  }
  SECTION("a boundary") {
    setup.initial = Primitive<1>{1, {3}, 1};
    setup.boundaries = Outflow{};
    setup.boundaries.lower[0] = [=](Point<1> /*x*/, double time) {
      return Primitive<1>{is_on(time) ? 2.0 : 1.0, {3}, 1};
    };
    CHECK(test::run_to(setup, 0.11).net_inflow()[0] == Approx(3 * (off - on)).epsilon(0.01));
  }
}

TEST_CASE("The budget closes with what sources add, for any blocks and threads", "[sources]") {
  auto setup = test::with_bgk(test::Blast<2>{}.setup(16, 3), GENERATE(false, true));
  setup.boundaries.upper[0] = Outflow{};
  setup.source = [](const State<Euler<2>>& w, Point<2> x, double /*time*/) {
    return State<Euler<2>>{x[0], -3 * w[1], -w[0], x[1] > 0.9 ? 500 * (3 - w[3]) : 1};
  };
  Solver solver(setup);
  const auto start = solver.totals();
  solver.advance_to(0.1);
  CHECK(solver.added_by_sources()[0] == Approx(0.05).epsilon(1e-12));
  CHECK(norm(solver.totals() - start - solver.net_inflow() - solver.added_by_sources()) < 1e-13);

  setup.block_edge = 6;
  setup.threads = test::several_threads;
  const auto divided = test::run_to(setup, 0.1);
  CHECK(test::same_bits(divided, solver));
  CHECK(divided.added_by_sources() == solver.added_by_sources());
}

TEST_CASE("A detonation runs at the Chapman-Jouguet speed", "[sources][slow]") {
  using Law = test::EulerWithScalars;
  constexpr double heat = 20;
  constexpr int cells = 1000;
  auto setup = test::unit_setup<Law>(1);
  setup.domain = {{0, 0}, {1, 1.0 / cells}, {cells, 1}};
  setup.boundaries = Wall{};
  setup.initial = [](Point<2> x) {
    return x[0] < 0.01 ? Law::Primitive{1, {}, 30, {0, 0}} : Law::Primitive{1, {}, 1, {1, 0}};
  };
  setup.source = [](const State<Law>& w, Point<2> /*x*/, double /*time*/) {
    const double burning = 2e4 * w[Law::scalar] * std::exp(-15 * w[0] / Law{}.pressure(w));
    return State<Law>{0, 0, 0, heat * burning, -burning, 0};
  };
  Solver solver(setup);
  // The front is a steady wave, so it moves as fast as fuel vanishes.
  solver.advance_to(0.08);
  const double fuel = solver.totals()[Law::scalar];
  solver.advance_to(0.14);
  const double speed = (fuel - solver.totals()[Law::scalar]) * cells / 0.06;
  const double release = (1.4 * 1.4 - 1) * heat / 2;
  CHECK(speed == Approx(std::sqrt(1.4 + release) + std::sqrt(release)).epsilon(0.01));
}
