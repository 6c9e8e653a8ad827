// Second order in smooth flow, on any mesh.
#include <cmath>
#include <concepts>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using test::Vortex;

template <std::invocable<int> Error>
double order_between(int coarse_cells, int fine_cells, const Error& error) {
  const double coarse = error(coarse_cells);
  const double fine = error(fine_cells);
  UNSCOPED_INFO("errors: " << coarse << " and " << fine);
  return std::log(coarse / fine) / std::log(1.0 * fine_cells / coarse_cells);
}

Setup<Euler<2>> with_patch(const Vortex& vortex, int cells) {
  auto setup = vortex.setup(cells, 2);
  setup.refinement.regions = {{1, {0.25, 0.25}, {0.75, 0.75}}};
  setup.refinement.adaptive = false;
  return setup;
}

}  // namespace

TEST_CASE("The resting vortex is as accurate as it should be", "[vortex][slow]") {
  const auto [cells, target] =
      GENERATE(table<int, double>({{64, 4.3e-3}, {128, 7.0e-4}, {256, 1.55e-4}}));
  CHECK(Vortex{}.error(test::run_to(Vortex{}.setup(cells), 0.5)) <= 1.1 * target);
}

TEST_CASE("A vortex converges at second order", "[vortex][slow]") {
  const Vortex vortex{GENERATE(0.0, 1.0)};
  const double end = vortex.drift == 0 ? 0.5 : 1;
  CAPTURE(vortex.drift);
  const auto error_of = [&](const Setup<Euler<2>>& setup) {
    return vortex.error(test::run_to(setup, end));
  };
  SECTION("on a uniform grid") {
    CHECK(order_between(64, 256, [&](int n) { return error_of(vortex.setup(n)); }) >= 1.9);
  }
  SECTION("in or through a patch") {
    CHECK(order_between(40, 160, [&](int n) { return error_of(with_patch(vortex, n)); }) >= 1.9);
  }
  SECTION("with a mesh that follows it") {
    const auto error = [&](int cells) {
      auto setup = vortex.setup(cells, 2);
      setup.refinement.interval = 2;
      // The indicator shrinks with the cells, so this keeps the same part of the vortex refined.
      const double tolerance = 30 / std::pow(cells, CurvatureTagger::order);
      setup.refinement.tagger = CurvatureTagger{tolerance};
      const auto solver = test::run_to(setup, end);
      CHECK(solver.sample({0.5, 0.5}).level == 1);
      CHECK(solver.cell_counts()[0] > cells * cells / 4);
      return vortex.error(solver);
    };
    CHECK(order_between(32, 128, error) >= 1.9);
  }
}

TEST_CASE("With the flux sensor, the resting vortex converges as in the paper", "[vortex][slow]") {
  const bool patch = GENERATE(false, true);
  const auto error = [&](int cells) {
    auto setup = patch ? with_patch({}, cells) : Vortex{}.setup(cells);
    setup.relaxation = FluxSensor{};
    return Vortex{}.error(test::run_to(setup, 0.5));
  };
  CHECK(order_between(32, 128, error) >= 1.75);
}

TEST_CASE("A vortex survives to t = 50", "[vortex][slow]") {
  const bool patch = GENERATE(false, true);
  const bool bgk = GENERATE(true, false);
  CAPTURE(patch, bgk);
  Solver solver(test::with_bgk(patch ? with_patch({}, 48) : Vortex{}.setup(96), bgk));
  const auto start = solver.totals();
  const auto peak_speed = [&] {
    double peak = 0;
    solver.for_each_cell(
        [&](const auto& cell) { peak = max(peak, norm(solver.law().velocity(cell.state))); });
    return peak;
  };
  const double first_peak = peak_speed();
  solver.advance_to(50);
  CHECK(peak_speed() > 0.5 * first_peak);
  CHECK(peak_speed() < 1.1 * first_peak);
  CHECK(test::drift(solver, start) <= 1e-14);
}
