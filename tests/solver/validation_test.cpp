// Every option is checked before any work, and the message gives the value.
#include <cmath>
#include <concepts>
#include <initializer_list>
#include <string>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Law = Euler<2>;

/// A valid set-up, which a test spoils. Sampling its initial state counts as work.
struct Spoiled {
  Setup<Law> setup = test::unit_setup<Law>(16, 3);

  Spoiled() {
    setup.initial = [](Point<2> /*x*/) { return Primitive<2>{NAN, {}, 1}; };
  }

  [[nodiscard]] std::string message() const {
    try {
      const Solver solver(setup);
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  }
};

struct FarTagger {
  int axis;
  int distance;
  double tolerance = 1;
  int order = 0;

  auto indicator(const auto& /*law*/, const auto& cells) const { return cells(axis, distance)[0]; }
};

std::string text(double value) { return fmt::format("{}", value); }

}  // namespace

static_assert(std::copyable<Setup<Law>> && std::copyable<Relaxation<Law>> &&
              std::copyable<Tagging<Law>> && std::copyable<Boundary<Law>> &&
              std::copyable<InitialState<Law>> && std::copyable<Source<Law>>);

TEST_CASE_METHOD(Spoiled, "Valid options get as far as the initial state", "[validation]") {
  setup.courant = 0.5;
  setup.refinement.regions = {{2, {0, 0}, {1, 1}}};
  CHECK_THAT(message(), ContainsSubstring("the initial state"));
}

TEST_CASE_METHOD(Spoiled, "Numbers out of range are refused", "[validation]") {
  const double nan = std::nan("");
  const auto check = [&](double& option, const char* name, std::initializer_list<double> values) {
    const double valid = option;
    for (const double value : values) {
      option = value;
      CHECK_THAT(message(), ContainsSubstring(name) && ContainsSubstring(text(value)));
    }
    option = valid;
  };
  check(setup.courant, "Courant", {0, -0.3, 0.51, nan, INFINITY});
  check(setup.max_time_step, "max_time_step", {0, -1, nan});
  check(setup.law.gas.gamma, "gamma", {1, 0.5, nan, INFINITY});
  check(setup.domain.upper[0], "domain", {0, -2, nan, INFINITY});
  check(setup.domain.lower[1], "domain", {1, nan, -INFINITY});
}

TEST_CASE_METHOD(Spoiled, "Counts out of range are refused", "[validation]") {
  constexpr int most = 2147483647;
  const auto check = [&](int& option, const char* name, std::initializer_list<int> values) {
    const int valid = option;
    for (const int value : values) {
      option = value;
      CHECK_THAT(message(), ContainsSubstring(name) && ContainsSubstring(std::to_string(value)));
    }
    option = valid;
  };
  check(setup.domain.cells[0], "cells", {0, -4, most});
  check(setup.domain.cells[1], "cells", {0, -4, most});
  check(setup.refinement.levels, "levels", {0, -1, 40, most});
  check(setup.refinement.interval.emplace(1), "interval", {0, -1, most});
  check(setup.refinement.buffer.emplace(1), "buffer", {-1, most});
  check(setup.refinement.tile[1], "tile", {0, -1, most});
  check(setup.threads, "threads", {-1, most});
  check(setup.block_edge, "block", {-1, 1});
  check(setup.obstacle.level.emplace(0), "obstacle", {-1, 3});
}

TEST_CASE_METHOD(Spoiled, "Cells that are not square are refused, with a remedy", "[validation]") {
  setup.domain.upper[1] = 0.5;
  CHECK_THAT(message(), ContainsSubstring("0.0625") && ContainsSubstring("0.03125") &&
                            ContainsSubstring("8 cells"));
}

TEST_CASE_METHOD(Spoiled, "Cells that numbers cannot resolve are refused", "[validation]") {
  const auto [lower, length] =
      GENERATE(table<double, double>({{1e15, 1}, {0, 1e-200}, {0, 1e200}}));
  setup.domain.lower = Point<2>::filled(lower);
  setup.domain.upper = Point<2>::filled(lower + length);
  CHECK_THAT(message(), ContainsSubstring("wide") && ContainsSubstring("units"));
}

TEST_CASE_METHOD(Spoiled, "A fixed region must be a box in the domain, on a fine level",
                 "[validation]") {
  const auto [region, value] = GENERATE(table<FixedRegion<2>, const char*>({
      {{0, {0, 0}, {1, 1}}, "level 0"},
      {{3, {0, 0}, {1, 1}}, "level 3"},
      {{1, {0.5, 0.5}, {1.25, 1}}, "1.25"},
      {{1, {0, -0.125}, {1, 1}}, "-0.125"},
      {{1, {0.75, 0}, {0.25, 1}}, "0.75"},
      {{1, {0, 0}, {1, NAN}}, "nan"},
  }));
  setup.refinement.regions = {region};
  CHECK_THAT(message(), ContainsSubstring("region") && ContainsSubstring(value));
}

TEST_CASE_METHOD(Spoiled, "An axis is periodic on both sides or on neither", "[validation]") {
  (GENERATE(true, false) ? setup.boundaries.lower : setup.boundaries.upper)[1] = Periodic{};
  CHECK_THAT(message(), ContainsSubstring("along y only one side is periodic"));
}

TEST_CASE_METHOD(Spoiled, "The initial state must be given", "[validation]") {
  setup.initial = {};
  CHECK_THAT(message(), ContainsSubstring("no initial state"));
}

TEST_CASE_METHOD(Spoiled, "Meshes that are too large are refused at once", "[validation]") {
  SECTION("1e12 base cells") {
    setup.domain.cells = {1000000, 1000000};
    CHECK_THAT(message(), ContainsSubstring("1e+12 cells"));
  }
  SECTION("too many cells along an axis of the finest level") {
    setup.domain.cells = {4096, 4096};
    setup.refinement.levels = 20;
    CHECK_THAT(message(), ContainsSubstring("2.15e+09 along an axis"));
  }
#if defined(__linux__)
  SECTION("a fixed region that no memory holds") {
    setup.refinement.levels = 19;
    setup.refinement.regions = {{18, {0, 0}, {1, 1}}};
    CHECK_THAT(message(), ContainsSubstring("1.76e+13 cells") && ContainsSubstring("GB"));
  }
#endif
}

TEST_CASE("Sensors and taggers check their parameters", "[validation]") {
  const double bad = GENERATE(-0.5, NAN, INFINITY);
  const auto names_it = ContainsSubstring(text(bad));
  CHECK_THROWS_WITH(Relaxation<Law>(bad), names_it);
  CHECK_THROWS_WITH(Relaxation<Law>(CurvatureSensor{.beta_min = bad}), names_it);
  CHECK_THROWS_WITH(Relaxation<Law>(CurvatureSensor{.beta_max = bad}), names_it);
  CHECK_THROWS_WITH(Relaxation<Law>(CurvatureSensor{.noise = bad}), names_it);
  CHECK_THROWS_WITH(Relaxation<Law>(FluxSensor{.beta_min = bad}), names_it);
  CHECK_THROWS_WITH(Relaxation<Law>(FluxSensor{.gain = bad}), names_it);
  CHECK_THROWS_WITH(Tagging<Law>(CurvatureTagger{bad}), names_it);
  CHECK_THROWS_WITH(Tagging<Law>(FluxTagger{bad}), names_it);
  CHECK_THROWS_AS(Relaxation<Law>(0.0), Error);
  CHECK_THROWS_AS(Relaxation<Law>(FluxSensor{.beta_min = 0.9, .beta_max = 0.8}), Error);
}

TEST_CASE_METHOD(Spoiled, "Sides can be listed, and may depend on position alone", "[validation]") {
  const auto wall = [](Point<2> /*x*/) { return Wall{}; };
  setup.boundaries = {{wall, Periodic{}}, {Outflow{}, Periodic{}}};
  CHECK_THAT(message(), ContainsSubstring("the initial state"));
  setup.boundaries = {{wall, Periodic{}}, {Periodic{}, Periodic{}}};
  CHECK_THAT(message(), ContainsSubstring("along x only one side is periodic"));
}

TEST_CASE_METHOD(Spoiled, "A tagger that reads beyond its stencil is refused", "[validation]") {
  setup.refinement.tagger = FarTagger{1, -2};
  CHECK_THAT(message(), ContainsSubstring("the initial state"));
  setup.refinement.tagger = FarTagger{1, -3};
  CHECK_THAT(message(), ContainsSubstring("the tagger reads the cell at (0, -3)"));
  setup.refinement.tagger = FarTagger{2, 1};
  CHECK_THAT(message(), ContainsSubstring("along axis 2"));
}
