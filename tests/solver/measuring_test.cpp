// Values between cells, flows through planes, charges, and the test for steady flow.
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Plane = Euler<2>;
constexpr double pi = std::numbers::pi;

}  // namespace

TEMPLATE_TEST_CASE_SIG("interpolation is exact for a linear field, at walls and level edges too",
                       "", ((int D, int Ratio), D, Ratio), (1, 2), (2, 2), (2, 4), (3, 3)) {
  using Law = Euler<D>;
  const auto at = Point<D>::filled;
  const auto field = [](Point<D> x) {
    return Law{}.conserved({1, {}, 1}) + (0.3 * x[0] - 0.2 * x[D - 1]) * State<Law>::filled(1);
  };
  auto setup = test::unit_setup<Law>(10, 2);
  setup.initial = field;
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, at(0.3), at(0.7)}};
  const Solver<Law, Ratio> solver(setup);
  for (int i = 0; i <= 300; ++i) {
    Point<D> x{};
    for (int axis = 0; axis < D; ++axis) {
      x[axis] = i == 300 ? 1 : std::fmod(i * std::sqrt(2.0 + 3 * axis), 1);
    }
    CAPTURE(x);
    REQUIRE(norm(interpolate(solver, x) - field(x)) < 1e-13);
  }
  CHECK_THROWS_WITH(interpolate(solver, at(1.5)), ContainsSubstring("outside the domain"));
}

TEST_CASE("interpolation makes no new extreme at a jump, even beside a wall") {
  auto setup = test::unit_setup<Euler<1>>(10);
  setup.initial = [jump = GENERATE(0.1, 0.2, 0.5)](Point<1> x) {
    return Primitive<1>{1, {}, x[0] < jump ? 1.0 : 100.0};
  };
  const Solver solver(setup);
  for (int i = 0; i <= 100; ++i) {
    const double pressure = solver.law().pressure(interpolate(solver, {i / 100.0}));
    REQUIRE(std::abs(pressure - 50.5) <= 49.5 + 1e-12);
  }
}

TEST_CASE("a cross-section of a pipe has its area, its mass flow and its thrust") {
  auto setup = test::unit_setup<Plane>(16, 2);
  setup.coordinates = Axisymmetric{};
  setup.initial = Primitive<2>{1.2, {30, 0}, 1e5};
  setup.bodies = Shape<2>::half_space({0, 0.61}, {0, -1});
  const Solver solver(setup);
  const double x = GENERATE(0.0, 0.4, 0.5, 1.0);
  const auto [area, flux] = cross_section(solver, {x, 0}, {x, 2});
  CHECK(area == Approx(pi * 0.61 * 0.61).epsilon(1e-12));
  CHECK(flux[Plane::density] == Approx(1.2 * 30 * area).epsilon(1e-12));
  CHECK(flux[Plane::momentum] - 1e5 * area == Approx(1.2 * 900 * area).epsilon(1e-10));
  CHECK(cross_section(solver, {x, 0}, {x, 0.61}).area == Approx(area).epsilon(1e-3));
  CHECK(cross_section(solver, {x, 0}, {x, 0.25}).area == Approx(pi / 16).epsilon(1e-12));
  CHECK_THROWS_WITH(cross_section(solver, {0, 0}, {1, 1}), ContainsSubstring("must be flat"));
  CHECK_THROWS_WITH(cross_section(solver, {2, 0}, {2, 1}), ContainsSubstring("x = 2"));
}

TEST_CASE("a charge of any size has its energy, and makes Sedov's blast") {
  constexpr double energy = 4.184e9;
  auto setup = test::unit_setup<Plane>(16, 3);
  setup.domain = {{-10, 0}, {10, 10}, {32, 16}};
  setup.coordinates = Axisymmetric{};
  setup.initial = Primitive<2>{1.2, {}, 1e3};
  Solver solver(setup);
  const auto start = solver.totals();
  deposit_energy(solver, {0, 0}, GENERATE(0.0, 1e-3, 0.4), energy);
  CHECK(solver.totals()[Plane::energy] - start[Plane::energy] == Approx(energy).epsilon(1e-13));
  CHECK(solver.totals()[Plane::density] == Approx(start[Plane::density]).epsilon(1e-14));
  CHECK(solver.sample({0, 0}).level == 2);

  constexpr double radius = 7;
  solver.advance_to(std::sqrt(1.2 * std::pow(radius / 1.033, 5) / energy));
  for (const Point<2> direction : {Point<2>{1, 0}, Point<2>{-0.6, 0.8}, Point<2>{0, 1}}) {
    CHECK(solver.sample(0.95 * radius * direction).state[Plane::energy] > 1e6);
    CHECK(solver.sample(1.07 * radius * direction).state[Plane::energy] < 1e5);
  }
  CHECK_THROWS_WITH(deposit_energy(solver, {0, 0}, -1, 1), ContainsSubstring("radius -1"));
  CHECK_THROWS_WITH(deposit_energy(solver, {0, 11}, 1, 1), ContainsSubstring("outside"));
}

TEST_CASE("a flow that drifts slowly is not called steady before it is") {
  constexpr double tolerance = 1e-3;
  auto setup = test::unit_setup<Euler<1>>(20);
  setup.initial = Primitive<1>{1.2, {0}, 1e5};
  setup.boundaries = {{TotalInlet{1.05e5, 300}}, {PressureOutlet{1e5}}};
  Solver solver(setup);
  REQUIRE(advance_to_steady(solver, 10, tolerance));
  const double mach = std::sqrt(5 * (std::pow(1.05, 1 / 3.5) - 1));
  const auto w = solver.sample({0.5}).state;
  // Momentum is measured against the pressure over the wave speed.
  CHECK(std::abs(solver.law().velocity(w)[0] / solver.law().sound_speed(w) - mach) < tolerance);
}
