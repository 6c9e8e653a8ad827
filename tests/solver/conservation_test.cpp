// Totals change by what crosses the boundary, and by nothing else but rounding, under either
// collision.
#include <cmath>
#include <cstdint>
#include <set>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace vlbm;

TEMPLATE_TEST_CASE_SIG("Totals are kept while the mesh, the link speed and beta vary",
                       "[conservation]", ((int D, int R), D, R), (1, 1), (1, 2), (1, 3), (1, 4),
                       (2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (3, 3), (3, 4)) {
  using Law = Euler<D>;
  const bool periodic = GENERATE(true, false);
  const bool bgk = GENERATE(false, true);
  CAPTURE(periodic, bgk);
  const int cells = D == 1 ? 60 : D == 2 ? 16 : 8;
  auto setup = test::tightly_refined(test::Blast<D>{}.setup(cells, D * R > 6 ? 2 : 3));
  if (periodic) {
    setup.boundaries = Periodic{};
  }
  Solver<Law, R> solver(test::with_bgk(setup, bgk));
  const auto start = solver.totals();
  std::set<std::vector<std::int64_t>> meshes;
  std::set<double> link_speeds;
  solver.observe([&](const auto& now) {
    meshes.insert(now.cell_counts());
    link_speeds.insert(now.link_speed());
  });
  test::take_steps(solver, 90 / D);

  CHECK(meshes.size() > 5);
  CHECK(link_speeds.size() > 5);
  CHECK(test::drift(solver, start) <= 1e-14);
  const auto inflow = solver.net_inflow();
  CHECK(inflow[Law::density] == 0);
  CHECK(inflow[Law::energy] == 0);
  CHECK((inflow[Law::momentum] == 0) == periodic);
}

TEMPLATE_TEST_CASE_SIG("Totals are kept with fine cells on a side and in a corner",
                       "[conservation]", ((int D), D), 1, 2, 3) {
  const bool periodic = GENERATE(true, false);
  const int axes_touched = GENERATE(1, D);
  const bool bgk = GENERATE(false, true);
  CAPTURE(periodic, axes_touched, bgk);
  auto setup = test::Blast<D>{.centre = Point<D>::filled(0.25)}.setup(D == 3 ? 10 : 20, 3);
  if (periodic) {
    setup.boundaries = Periodic{};
  }
  FixedRegion<D> region{2, Point<D>::filled(0.3), Point<D>::filled(0.4)};
  for (int axis = 0; axis < axes_touched; ++axis) {
    region.lower[axis] = 0;
    region.upper[axis] = 0.1;
  }
  setup.refinement.regions = {region};
  setup.refinement.adaptive = false;
  Solver solver(test::with_bgk(setup, bgk));
  const auto start = solver.totals();
  solver.advance_to(0.3);
  CHECK(solver.sample(region.lower).level == 2);
  CHECK(test::drift(solver, start) <= 1e-14);
  CHECK(solver.net_inflow()[0] == 0);
}

TEST_CASE("Totals are the integrals of the state", "[conservation]") {
  auto setup = test::unit_setup<Euler<2>>(8, 3);
  setup.domain = {{-1, 0}, {1, 1}, {16, 8}};
  setup.initial = [](Point<2> x) { return State<Euler<2>>{2 + x[0], x[1], -1, 9 + x[0] + x[1]}; };
  setup.refinement.regions = {{2, {0.1, 0.2}, {0.4, 0.3}}};
  const bool bgk = GENERATE(false, true);
  CAPTURE(bgk);
  CHECK(Solver(test::with_bgk(setup, bgk)).totals() == State<Euler<2>>{4, 1, -2, 19});
}

TEST_CASE("Before a wave arrives, a tube's ends take in the momentum of their pressures",
          "[conservation]") {
  const bool bgk = GENERATE(false, true);
  CAPTURE(bgk);
  const auto inflow = test::run_to(test::with_bgk(test::sod.setup(100, 3), bgk), 0.1).net_inflow();
  CHECK(inflow[0] == Approx(0).margin(1e-14));
  CHECK(inflow[1] == Approx((1 - 0.1) * 0.1).epsilon(1e-13));
  CHECK(inflow[2] == Approx(0).margin(1e-14));
}

TEST_CASE("In the double Mach reflection, the totals are the start plus what crossed the boundary",
          "[conservation]") {
  using Law = Euler<2>;
  static constexpr Primitive<2> ahead{1.4, {0, 0}, 1};
  static constexpr Primitive<2> behind{8, {7.1447, -4.125}, 116.5};
  const auto shock = [](Point<2> x, double time) {
    return x[0] < 1.0 / 6 + (x[1] + 20 * time) / std::sqrt(3.0) ? behind : ahead;
  };
  auto setup = test::unit_setup<Law>(1, 3);
  setup.domain = {{0, 0}, {4, 1}, {64, 16}};
  setup.initial = [=](Point<2> x) { return shock(x, 0); };
  setup.boundaries.lower[0] = behind;
  setup.boundaries.upper[1] = shock;
  setup.boundaries.lower[1] = [](Point<2> x, double /*time*/) {
    return x[0] < 1.0 / 6 ? Condition<Law>(behind) : Wall{};
  };
  const bool bgk = GENERATE(false, true);
  CAPTURE(bgk);
  Solver solver(test::with_bgk(setup, bgk));
  const auto start = solver.totals();
  solver.advance_to(0.2);
  CHECK(test::drift(solver, start) <= 1e-14);

  // Without the floor, the shock would sweep 4 / sqrt(3) of area. The floor holds mass back.
  CHECK(solver.net_inflow()[Law::density] > (8 - 1.4) * 4 / std::sqrt(3.0));
  const double shock_on_top = 1.0 / 6 + 5 / std::sqrt(3.0);
  CHECK(solver.sample({shock_on_top - 0.1, 0.95}).state[0] == Approx(8).epsilon(0.05));
  CHECK(solver.sample({shock_on_top + 0.1, 0.95}).state[0] == Approx(1.4).epsilon(0.01));
}
