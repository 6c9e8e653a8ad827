// What a failed step says, and what the solver holds afterwards.
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Law = Euler<2>;

constexpr Primitive<2> calm{1.4, {0, 0}, 1};

/// Fine along the upper half of the left side. Every coarsest step takes 1/64.
Setup<Law> calm_box(int levels = 2) {
  auto setup = test::unit_setup<Law>(8, levels);
  setup.initial = calm;
  setup.max_time_step = 1.0 / 64;
  setup.block_edge = 4;
  setup.threads = test::several_threads;
  setup.refinement.interval = 1;
  if (levels > 1) {
    setup.refinement.regions = {{levels - 1, {0, 0.5}, {0.125, 1}}};
  }
  return setup;
}

auto bad_states() {
  return Catch::Generators::table<Primitive<2>, const char*>({
      {{NAN, {0, 0}, 1}, "not finite"},
      {{1, {0, NAN}, 1}, "not finite"},
      {{1, {0, 0}, INFINITY}, "not finite"},
      {{1, {0, 0}, -1}, "not positive"},
      {{-1, {0, 0}, -1}, "not positive"},
      {{0, {0, 0}, 1}, "not positive"},
  });
}

/// Calm, but for one face of level 1 from the given time on.
Boundary<Law> turning_bad(const Primitive<2>& bad, double from) {
  return [=](Point<2> x, double time) { return time >= from && x[1] == 0.78125 ? bad : calm; };
}

/// Not derived from std::exception, and so not to be mistaken for one of the library's.
struct Mishap {};

struct ThrowingTagger {
  const bool* armed;
  double tolerance = 1;
  static constexpr int order = 0;

  template <Stencil Cells>
  Pack<double> indicator(const Law& /*law*/, const Cells& /*cells*/) const {
    return *armed ? throw Mishap{} : 0;
  }
};

}  // namespace

TEST_CASE("One bad initial state is refused, with its level and position", "[failure]") {
  const auto [state, defect] = GENERATE(bad_states());
  auto setup = calm_box();
  setup.initial = [bad = state](Point<2> x) {
    return x == Point<2>{0.09375, 0.78125} ? bad : calm;
  };
  CHECK_THROWS_WITH(Solver(setup),
                    ContainsSubstring("level 1 at position (0.09375, 0.78125) and time 0,") &&
                        ContainsSubstring("initial") && ContainsSubstring(defect));
}

TEST_CASE("One bad boundary state stops the run before the step, and leaves it whole",
          "[failure]") {
  const auto [state, defect] = GENERATE(bad_states());
  auto setup = calm_box();
  setup.boundaries.lower[0] = turning_bad(state, 4.0 / 64);
  auto solver = test::run_to(setup, 4.0 / 64);
  const auto before = test::leaves(solver);
  CHECK_THROWS_WITH(solver.step(),
                    ContainsSubstring("level 1 at position (-0.03125, 0.78125) and time 0.0625,") &&
                        ContainsSubstring("boundary") && ContainsSubstring(defect) &&
                        ContainsSubstring("still holds the state at time 0.0625"));
  CHECK(solver.time() == 0.0625);
  CHECK(test::same_bits(test::leaves(solver), before));
}

TEST_CASE("A failure in mid-step with no copy to go back to says so, then and later", "[failure]") {
  auto setup = calm_box();
  setup.boundaries.lower[0] = turning_bad({1, {0, 0}, -1}, 4.5 / 64);
  Solver solver(setup);
  CHECK_THROWS_WITH(solver.advance_to(1), ContainsSubstring("level 1") &&
                                              ContainsSubstring("time 0.0703125") &&
                                              ContainsSubstring("state is lost"));
  CHECK_THROWS_WITH(solver.step(), ContainsSubstring("no checkpoint"));
  CHECK_THROWS_AS(solver.totals(), Error);
  CHECK_THROWS_AS(solver.sample({0.5, 0.5}), Error);
  CHECK_THROWS_AS(test::leaves(solver), Error);
}

TEST_CASE("A deep hierarchy survives a failure in mid-step, and goes on as if there had been none",
          "[failure]") {
  bool armed = false;
  auto setup = test::sod.setup<2>(8, 5);
  setup.refinement.regions = {{4, {0, 0}, {0.01, 0.125}}};
  double start = 0;
  setup.boundaries.lower[0] = [&](Point<2> /*x*/, double time) {
    return armed && time > start + 0.01 ? throw Mishap{} : Primitive<2>{1, {0.2, 0}, 1};
  };
  Solver troubled(setup);
  Solver untroubled(setup);
  test::take_steps(untroubled, 8);
  test::take_steps(troubled, 5);
  start = troubled.time();
  armed = true;
  CHECK_THROWS_AS(troubled.step(), Mishap);
  armed = false;
  test::take_steps(troubled, 3);
  CHECK(test::same_bits(troubled, untroubled));
  CHECK(troubled.net_inflow() == untroubled.net_inflow());
}

TEST_CASE("A source that gives a bad state stops the run, with level, position and time",
          "[failure]") {
  const double rate = GENERATE(NAN, -1e6);
  auto setup = calm_box();
  setup.source = [rate](auto w, const auto& x, double time) {
    w = {};
    const auto here = abs(x[0] - 0.09375) + abs(x[1] - 0.78125) < 1e-3;
    w[Law::energy] = select(here, time > 0.0625 ? rate : 0, 0);
    return w;
  };
  CHECK_THROWS_WITH(test::run_to(setup, 1),
                    ContainsSubstring("level 1 at position (0.09375, 0.78125) and time 0.0625") &&
                        ContainsSubstring("source"));
}

TEST_CASE("What a user's callable throws reaches the caller, from any thread", "[failure]") {
  auto setup = calm_box();
  SECTION("the initial state") {
    setup.initial = [](Point<2> x) { return x[1] > 0.9 ? throw Mishap{} : calm; };
    CHECK_THROWS_AS(Solver(setup), Mishap);
  }
  SECTION("a boundary") {
    setup.boundaries.upper[1] = [](Point<2> x, double) {
      return x[0] > 0.9 ? throw Mishap{} : calm;
    };
    Solver solver(setup);
    CHECK_THROWS_AS(solver.step(), Mishap);
    CHECK(test::is_positive(solver));
  }
  SECTION("a tagger, after which the run can go on") {
    bool armed = false;
    setup.refinement.tagger = ThrowingTagger{&armed};
    Solver solver(setup);
    const auto start = solver.totals();
    armed = true;
    CHECK_THROWS_AS(solver.step(), Mishap);
    armed = false;
    test::take_steps(solver, 2);
    CHECK(test::drift(solver, start) <= 1e-14);
  }
  SECTION("an observer, whose step stands") {
    Solver solver(setup);
    solver.observe([](const auto& /*solver*/) { throw Mishap{}; });
    CHECK_THROWS_AS(solver.advance_to(1), Mishap);
    CHECK(solver.steps() == 1);
  }
}
