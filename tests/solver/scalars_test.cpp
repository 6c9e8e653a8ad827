#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Dyed = test::EulerWithScalars;

/// A blast beside a light bubble in a closed box. The first scalar is 1 everywhere, and the second
/// is 1 in the bubble and in half of the blast, and 0 elsewhere.
template <FlowLaw Law>
Setup<Law> dyed_blast(int levels, double blast_pressure) {
  auto setup = test::unit_setup<Law>(24, levels);
  setup.boundaries = Wall{};
  setup.initial = [blast_pressure](Point<2> x) {
    const bool in_blast = norm(x - Point<2>{0.3, 0.35}) < 0.12;
    const bool in_bubble = norm(x - Point<2>{0.65, 0.6}) < 0.17;
    typename Law::Primitive state{in_bubble ? 0.05 : 1, {}, in_blast ? blast_pressure : 1};
    if constexpr (Law::scalars > 0) {
      state.scalars = {1, in_bubble || (in_blast && x[0] < 0.3) ? 1.0 : 0.0};
    }
    return state;
  };
  return setup;
}

struct DyeRange {
  double least = 1;
  double most = 0;

  void include(const Solver<Dyed>& solver, int scalar) {
    solver.for_each_cell([&](const Cell<Dyed>& cell) {
      const double fraction = solver.law().primitive(cell.state).scalars[scalar];
      least = std::min(least, fraction);
      most = std::max(most, fraction);
    });
  }
};

}  // namespace

TEST_CASE("scalars are conserved and bounded through shocks, reflux and regrids") {
  const double pressure = GENERATE(10.0, 1e6);
  const bool with_gravity_and_obstacle = GENERATE(false, true);
  CAPTURE(pressure, with_gravity_and_obstacle);
  auto setup = dyed_blast<Dyed>(3, pressure);
  setup.refinement.interval = 1;
  setup.refinement.buffer = 0;  // so that jumps run into level boundaries
  setup.refinement.tile = {1, 1};
  setup.refinement.tagger = CurvatureTagger{0.1};
  if (with_gravity_and_obstacle) {
    setup.source = Gravity<2>{{0, -pressure / 10}};
    setup.obstacle = {[](Point<2> x) { return norm(x - Point<2>{0.6, 0.35}) < 0.1; }, 1};
  }
  Solver solver(setup);
  const auto start = solver.totals();
  DyeRange everywhere;
  DyeRange step;
  while (solver.steps() < 100) {
    solver.step();
    everywhere.include(solver, 0);
    step.include(solver, 1);
  }
  CHECK(everywhere.least >= 1 - 1e-14);
  CHECK(everywhere.most <= 1 + 1e-14);
  CHECK(step.least >= -1e-14);
  CHECK(step.most <= 1 + 1e-14);
  for (const int k : {Dyed::scalar, Dyed::scalar + 1}) {
    CHECK(solver.totals()[k] == Approx(start[k]).epsilon(1e-14));
  }
}

TEST_CASE("scalars leave the flow alone") {
  const auto on_fixed_levels = [](auto setup) {
    setup.refinement.adaptive = false;
    setup.refinement.regions = {{1, {0.4, 0.2}, {0.7, 0.6}}};
    Solver solver(setup);
    solver.advance_to(0.1);
    return test::leaves(solver);
  };
  const auto dyed = on_fixed_levels(dyed_blast<Dyed>(2, 10));
  const auto plain = on_fixed_levels(dyed_blast<Euler<2>>(2, 10));
  REQUIRE(dyed.size() == plain.size());
  double largest = 0;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    for (int k = 0; k < Euler<2>::components; ++k) {
      largest = std::max(largest, std::abs(dyed[i].state[k] - plain[i].state[k]));
    }
  }
  CHECK(largest < 1e-11);
}

TEST_CASE("a smooth scalar is carried at second order, across levels") {
  const auto dye = [](Point<2> x) {
    return 0.5 + 0.4 * std::sin(2 * std::numbers::pi * (x[0] + x[1]));
  };
  const auto error_with = [&](int cells) {
    const Point<2> wind{1, 0.5};
    auto setup = test::unit_setup<Dyed>(cells, 2);
    setup.boundaries = Periodic{};
    setup.initial = [&](Point<2> x) { return Dyed::Primitive{1, wind, 1, {dye(x), 0}}; };
    setup.refinement.adaptive = false;
    setup.refinement.regions = {{1, {0.25, 0.25}, {0.75, 0.75}}};
    Solver solver(setup);
    solver.advance_to(0.4);
    double error = 0;
    solver.for_each_cell([&](const Cell<Dyed>& cell) {
      error += std::abs(cell.state[Dyed::scalar] - dye(cell.centre - 0.4 * wind)) * cell.width *
               cell.width;
    });
    return error;
  };
  CHECK(std::log2(error_with(32) / error_with(64)) > 1.9);
}

TEST_CASE("the mesh follows a front of dye in a uniform flow") {
  auto setup = test::unit_setup<Dyed>(32, 3);
  setup.domain = {{0, 0}, {1, 0.125}, {32, 4}};
  setup.initial = Dyed::Primitive{1, {1, 0}, 1, {0, 0}};
  setup.boundaries.lower[0] = Dyed::Primitive{1, {1, 0}, 1, {0, 1}};
  Solver solver(setup);
  const auto start = solver.totals();
  solver.advance_to(0.5);
  const auto dye_at = [&](double x) { return solver.sample({x, 0.05}).state[Dyed::scalar + 1]; };
  CHECK(solver.sample({0.5, 0.05}).level == 2);
  CHECK(solver.sample({0.99, 0.05}).level == 0);
  CHECK(dye_at(0.35) > 0.95);
  CHECK(dye_at(0.65) < 0.05);
  CHECK(test::drift(solver, start) <= 1e-14);
}

TEST_CASE("scalars give the same bits for any blocks and threads") {
  auto setup = dyed_blast<Dyed>(3, 100);
  Solver whole(setup);
  setup.block_edge = 10;
  setup.threads = 3;
  Solver divided(setup);
  whole.advance_to(0.03);
  divided.advance_to(0.03);
  CHECK(test::same_bits(whole, divided));
}

TEST_CASE("a scalar outside [0, 1] is refused") {
  auto setup = test::unit_setup<Dyed>(4);
  const Dyed::Primitive wrong{1, {}, 1, {0, GENERATE(-0.01, 1.01)}};
  setup.initial = wrong;
  CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("scalar outside [0, 1]"));

  setup.initial = Dyed::Primitive{1, {}, 1};
  setup.boundaries.upper[1] = wrong;
  CHECK_THROWS_WITH(Solver(setup).step(), ContainsSubstring("scalar outside [0, 1]"));
}
