// Waves and winds cross the edges of levels under the default collision.
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;

/// Checks each step of a flow through a finer cross in the periodic unit square.
template <int Ratio, FlowLaw Law>
void check_admissible(Setup<Law> setup, double end) {
  setup.boundaries = Periodic{};
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, {0.25, 0.375}, {0.75, 0.625}}, {1, {0.375, 0.25}, {0.625, 0.75}}};
  Solver<Law, Ratio> solver(setup);
  const auto start = solver.totals();
  bool admissible = true;
  solver.observe([&](const auto& now) {
    now.for_each_cell([&](const Cell<Law>& cell) {
      admissible = admissible && detail::is_valid_input(now.law(), cell.state);
    });
  });
  solver.advance_to(end);
  CHECK(admissible);
  CHECK(test::drift(solver, start) <= 1e-14);
}

bool is_in_charge(const Point<2>& x) { return norm(x - Point<2>{0.3, 0.42}) < 0.08; }

}  // namespace

TEMPLATE_TEST_CASE_SIG("A level's edges reflect under 1e-5 of a pulse of sound", "[levels]",
                       ((int R), R), 2, 3, 4) {
  constexpr double height = 1e-6;
  auto setup = test::Tube{}.setup<2>(250, 2, 0, 2);
  setup.boundaries = Periodic{};
  setup.initial = [](const Point<2>& x) {
    const double wave = height * std::exp(-std::pow((x[0] - 0.3) / 0.02, 2) / 2);
    return Primitive<2>{1 + wave, {wave, 0}, 1 / 1.4 + wave};
  };
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, {0.5, 0}, {0.752, 0.008}}};
  Solver<Euler<2>, R> solver(setup);
  for (const double time : {0.3, 0.6}) {  // it has entered the finer level, and has left it
    solver.advance_to(time);
    CHECK(test::largest_over_leaves(solver, [&](const auto& cell) {
            const double pressure = solver.law().pressure(cell.state) - 1 / 1.4;
            return std::abs(pressure - cell.state[1]) / 2;  // the wave that goes left
          }) < 1e-5 * height);
  }
}

TEMPLATE_TEST_CASE_SIG("A blast in a Mach 10 wind stays admissible across a level's edge",
                       "[levels]", ((int R), R), 2, 3, 4) {
  const Primitive<2> charge =
      GENERATE(Primitive<2>{1, {}, 100}, Primitive<2>{1e-4, {}, 1e-4}, Primitive<2>{1000, {}, 1e5});
  const Point<2> wind = GENERATE(Point<2>{10, 0}, Point<2>{-6, 8});
  auto setup = test::unit_setup<Euler<2>>(24, 2);
  setup.initial = [=](const Point<2>& x) {
    return is_in_charge(x) ? Primitive<2>{charge.density, wind, charge.pressure}
                           : Primitive<2>{1.4, wind, 1};
  };
  check_admissible<R>(setup, 0.08);
}

TEST_CASE("Scalars in a Mach 10 wind stay within their bounds across a level's edge", "[levels]") {
  using Dyed = test::EulerWithScalars;
  const double pressure = GENERATE(1.0, 1000.0);
  auto setup = test::unit_setup<Dyed>(24, 2);
  setup.initial = [=](const Point<2>& x) {
    return is_in_charge(x) ? Dyed::Primitive{10, {8, 6}, pressure, {1, 0}}
                           : Dyed::Primitive{1.4, {8, 6}, 1, {0, 1}};
  };
  check_admissible<2>(setup, 0.1);
}

TEST_CASE("A blast in water stays admissible across a level's edge", "[levels]") {
  const double speed = GENERATE(0.0, 300.0, 16000.0);
  auto setup = test::unit_setup<Euler<2, StiffenedGas>>(24, 2);
  setup.initial = [=](const Point<2>& x) {
    return Primitive<2>{1000, {speed, 0}, is_in_charge(x) ? 1e11 : 1e5};
  };
  check_admissible<2>(setup, 2e-4);
}

TEST_CASE("The mesh keeps up with a contact in a fast wind along an axis", "[levels]") {
  auto setup = test::Tube{}.setup<3>(128, 2, 0, 2);
  setup.boundaries = Periodic{};
  setup.refinement.interval = 12;
  setup.refinement.tile = {1, 1, 1};
  setup.initial = [](const Point<3>& x) {
    return Primitive<3>{std::abs(x[0] - 0.25) < 0.125 ? 5 : 1.4, {20}, 1};
  };
  Solver solver(setup);
  while (solver.steps() < 60) {
    solver.step();
    REQUIRE(solver.sample({0.375 + 20 * solver.time()}).level == 1);
  }
  CHECK(solver.cell_counts()[0] > 0);
}

TEST_CASE("A level can be told to take the limited collision, in whichever form the run has") {
  auto setup = test::Blast<2>{}.setup(12, 1);
  if (GENERATE(false, true)) {
    setup.gravity = Gravity<2>{{0, -1}};
  }
  Hierarchy<Euler<2>> levels(setup);
  take_step(levels, 1, [&] { levels[0].collide_and_stream(LimitedCollision{}); });
  Solver solver(setup);
  solver.step_towards(1);
  CHECK(test::same_bits(levels, solver));
}
