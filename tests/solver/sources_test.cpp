#include <cmath>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

/// A periodic wave in every component that is no solution of the Euler equations, and the source
/// that makes it one. That depends on state, position and time.
struct ManufacturedWave {
  static constexpr double wavenumber = 2 * std::numbers::pi;
  static constexpr double frequency = 9;

  template <Number T>
  static T phase(const Vec<T, 2>& x, double time) {
    return wavenumber * (x[0] + x[1]) - frequency * time;
  }

  template <Number T>
  static Vec<T, 4> state(T swing) {
    return {1 + 0.2 * swing, 0.3 - 0.2 * swing, 0.25 * swing, 3 + 0.7 * swing};
  }

  template <Number T>
  Vec<T, 4> operator()(const Vec<T, 4>& w, const Vec<T, 2>& x, double time) const {
    constexpr double step = 1e-4;
    const auto carried = [](const Vec<T, 4>& at) {
      return wavenumber * (Euler<2>{}.flux(at, 0) + Euler<2>{}.flux(at, 1)) - frequency * at;
    };
    const T swing = sin(phase(x, time));
    const auto slope = (carried(state(swing + step)) - carried(state(swing - step))) / (2 * step);
    return cos(phase(x, time)) * slope + 2 * (w - state(swing));
  }
};

Setup<Euler<2>> manufactured_setup(int cells, int levels) {
  auto setup = test::unit_setup<Euler<2>>(cells, levels);
  setup.boundaries = Periodic{};
  setup.initial = [](Point<2> x) {
    return ManufacturedWave::state(std::sin(ManufacturedWave::phase(x, 0)));
  };
  setup.source = ManufacturedWave{};
  setup.refinement.adaptive = false;
  return setup;
}

template <int Ratio>
double manufactured_error(const Setup<Euler<2>>& setup) {
  Solver<Euler<2>, Ratio> solver(setup);
  solver.advance_to(0.2);
  CHECK(solver.cell_counts().front() > 0);
  CHECK(solver.cell_counts().back() > 0);
  double error = 0;
  solver.for_each_cell([&](const Cell<Euler<2>>& cell) {
    const double swing = std::sin(ManufacturedWave::phase(cell.centre, solver.time()));
    error += norm(cell.state - ManufacturedWave::state(swing)) * cell.width * cell.width;
  });
  return error;
}

}  // namespace

TEST_CASE("a manufactured solution converges at second order, across levels") {
  const bool bgk = GENERATE(false, true);
  CAPTURE(bgk);
  const auto order = [](int cells, const auto& error_with) {
    return std::log2(error_with(cells) / error_with(2 * cells));
  };
  const auto uniform = [bgk](int cells, int levels = 1) {
    return test::with_bgk(manufactured_setup(cells, levels), bgk);
  };
  const auto with_patches = [&](int cells, int levels) {
    auto setup = uniform(cells, levels);
    setup.refinement.regions = {{1, {0.25, 0}, {0.75, 0.5}},
                                {levels - 1, {0.375, 0.125}, {0.625, 0.375}}};
    return setup;
  };
  // The limiter flattens the crests, and so the order comes up to 2 from below.
  CHECK(order(bgk ? 32 : 128, [&](int n) { return manufactured_error<2>(uniform(n)); }) > 1.9);
  CHECK(order(32, [&](int n) { return manufactured_error<2>(with_patches(n, 3)); }) >
        (bgk ? 1.85 : 1.9));
  CHECK(order(32, [&](int n) { return manufactured_error<3>(with_patches(n, 2)); }) > 1.9);
}

TEST_CASE("a manufactured solution converges at second order on a mesh that follows it") {
  const auto error = [](int cells) {
    auto setup = manufactured_setup(cells, 2);
    setup.refinement.adaptive = true;
    // This refines a third of the domain at any resolution.
    setup.refinement.tagger = CurvatureTagger{150.0 / (cells * cells)};
    setup.refinement.interval = 2;
    setup.refinement.tile = {1, 1};
    return manufactured_error<2>(setup);
  };
  CHECK(std::log2(error(32) / error(64)) > 1.9);
}

TEST_CASE("a source is second order in the time step alone") {
  // In a uniform gas, dE/dt = -t E^2 gives 1 / E = 1 / E(0) + t^2 / 2.
  const auto error_with = [](double time_step) {
    auto setup = test::unit_setup<Euler<1>>(4, 2);
    setup.boundaries = Periodic{};
    setup.initial = State<Euler<1>>{1, 0, 2};
    setup.refinement.regions = {{1, {0}, {0.5}}};
    setup.max_time_step = time_step;
    setup.source = []<Number T>(const Vec<T, 3>& w, const Vec<T, 1>& /*x*/, double time) {
      return Vec<T, 3>{0, 0, -time * w[2] * w[2]};
    };
    Solver solver(setup);
    solver.advance_to(1);
    return std::abs(solver.totals()[2] - 1);
  };
  CHECK(std::log2(error_with(0.02) / error_with(0.01)) > 1.9);
}

TEST_CASE("a source of position gives the same bits for any blocks") {
  auto setup = manufactured_setup(23, 2);
  setup.refinement.regions = {{1, {0.2, 0}, {0.9, 0.5}}};
  Solver whole(setup);
  setup.block_edge = 10;
  Solver divided(setup);
  whole.advance_to(0.05);
  divided.advance_to(0.05);
  CHECK(test::same_bits(whole, divided));
}

TEST_CASE("a source that goes wrong stops the run") {
  auto setup = test::unit_setup<Euler<1>>(8, 2);
  setup.initial = Primitive<1>{1, {0}, 1};
  setup.refinement.regions = {{1, {0.5}, {1}}};
  const auto run_with_heating = [&](double rate) {
    setup.source = [rate]<Number T>(const Vec<T, 3>& /*w*/, const Vec<T, 1>& x, double time) {
      if (time > 0.5) {
        throw std::out_of_range("the table ends here");
      }
      return Vec<T, 3>{0, 0, select(abs(x[0] - 0.78) < 0.01, T(rate), T(0))};
    };
    Solver(setup).advance_to(1);
  };
  const double wrong_rate = GENERATE(std::nan(""), -1e4);
  CHECK_THROWS_WITH(run_with_heating(wrong_rate), ContainsSubstring("source term") &&
                                                      ContainsSubstring("level 1") &&
                                                      ContainsSubstring("(0.78125)"));
  CHECK_THROWS_AS(run_with_heating(0), std::out_of_range);
}

TEST_CASE("A source may be written for one cell in place of a pack", "[sources]") {
  auto setup = manufactured_setup(13, 1);
  const double on_packs = manufactured_error<2>(setup);
  setup.source = [](const State<Euler<2>>& w, Point<2> x, double time) {
    return ManufacturedWave{}(w, x, time);
  };
  CHECK(manufactured_error<2>(setup) == Approx(on_packs).epsilon(1e-6));
}
