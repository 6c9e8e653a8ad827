#include <cmath>
#include <numbers>

#include "support/body_flows.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Plane = Euler<2>;
constexpr double pi = std::numbers::pi;

template <FlowLaw Law = Plane>
Setup<Law> about_axis(int cells, int levels = 1) {
  auto setup = test::unit_setup<Law>(cells, levels);
  setup.coordinates = Axisymmetric{};
  return setup;
}

}  // namespace

TEST_CASE("Sedov's blast has its radius in one dimension and about an axis") {
  const test::RadialBlast<1> sphere(test::unit_setup<Euler<1>>(1), 50, 3);
  CHECK(sphere.radius({1}) == Approx(sphere.exact_radius).epsilon(0.02));
  CHECK(sphere.start[Euler<1>::density] == Approx(4 * pi / 3 * 0.008).epsilon(1e-14));
  CHECK(sphere.drift(Euler<1>::density) < 1e-14);
  CHECK(sphere.drift(Euler<1>::energy) < 1e-14);

  const test::RadialBlast<2> ring(test::unit_setup<Plane>(1), 32, 2);
  for (const Point<2> direction : {Point<2>{1, 0}, Point<2>{1, 1}, Point<2>{0, 1}}) {
    CHECK(ring.radius(direction) == Approx(ring.exact_radius).epsilon(0.02));
  }
  CHECK(ring.drift(Plane::density) < 1e-14);
  CHECK(ring.drift(Plane::energy) < 1e-14);
}

TEST_CASE("Noh's implosion compresses a cylinder 16 times") {
  auto setup = test::unit_setup<Euler<1>>(200);
  setup.law.gas.gamma = 5.0 / 3;
  setup.coordinates = Cylindrical{};
  setup.initial = Primitive<1>{1, {-1}, 1e-8};
  Solver solver(setup);
  solver.advance_to(0.45);
  CHECK(solver.sample({0.11}).state[0] == Approx(16).epsilon(0.03));
  CHECK(solver.sample({0.3025}).state[0] == Approx(1 + 0.45 / 0.3025).epsilon(0.002));
}

TEST_CASE("a wind along the axis does not change, at level edges or in a pipe") {
  const Primitive<2> wind{1, {GENERATE(0.0, 0.7), 0}, 1};
  auto setup = about_axis(16, 3);
  setup.boundaries.lower[0] = setup.boundaries.upper[0] = Periodic{};
  setup.initial = wind;
  setup.refinement.regions = {{2, {0.3, 0}, {0.5, 0.1}}};
  setup.bodies = Shape<2>::half_space({0, 0.83}, {0, -1});
  Solver solver(setup);
  solver.advance_to(0.5);
  CHECK(test::departure(solver, wind) < 1e-13);
  CHECK(solver.totals()[0] == Approx(pi * 0.83 * 0.83).epsilon(1e-13));
}

TEST_CASE("a spherical sound wave converges through a level's edge on the axis") {
  const auto exact = [](Point<2> x, double time) {
    const auto bump = [](double s) { return s * std::exp(-100 * s * s); };
    const double r = norm(x);
    return 1e-6 * (bump(r - time) + bump(r + time)) / (2 * r);
  };
  const auto error = [&](int cells) {
    auto setup = about_axis(cells, 2);
    setup.boundaries = Wall{};
    setup.refinement.adaptive = false;
    setup.refinement.regions = {{1, {0, 0}, {0.25, 0.25}}};
    setup.initial = [&](Point<2> x) {
      return Primitive<2>{1 + exact(x, 0), {}, 1 / 1.4 + exact(x, 0)};
    };
    Solver solver(setup);
    solver.advance_to(0.4);
    double sum = 0;
    solver.for_each_cell([&](const Cell<Plane>& cell) {
      sum += cell.width * cell.width * std::abs(cell.state[0] - 1 - exact(cell.centre, 0.4));
    });
    return sum;
  };
  CHECK(std::log2(error(48) / error(96)) >= 1.8);
}

TEST_CASE("a round jet and its dye spread as they would in three dimensions") {
  using Law = test::EulerWithScalars;
  constexpr double viscosity = 0.01;
  // A Gaussian about the axis, which falls as 1 / t; across a plane it would fall as its root.
  const auto share = [](double r, double time) {
    const double spread = 0.02 + 4 * viscosity * time;
    return 0.02 / spread * std::exp(-r * r / spread);
  };
  auto setup = about_axis<Law>(1, 2);
  setup.domain = {{0, 0}, {1.0 / 16, 1}, {4, 64}};
  setup.boundaries = {{Periodic{}, Wall{}}, {Periodic{}, Wall{}}};
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, {0, 0}, {1.0 / 32, 0.125}}};
  setup.transport.viscosity = viscosity;
  setup.initial = [&](Point<2> x) {
    return Law::Primitive{1, {0.01 * share(x[1], 0), 0}, 1, {share(x[1], 0), 1}};
  };
  Solver solver(setup);
  solver.advance_to(0.5);
  solver.for_each_cell([&](const Cell<Law>& cell) {
    const auto gas = Law{}.primitive(cell.state);
    REQUIRE(gas.velocity[0] / 0.01 == Approx(share(cell.centre[1], 0.5)).margin(0.01));
    REQUIRE(gas.scalars[0] == Approx(share(cell.centre[1], 0.5)).margin(0.01));
    REQUIRE(gas.scalars[1] == Approx(1).epsilon(1e-13));
  });
}

TEST_CASE("on a blunt nose, pressure and heat flux rise smoothly to the axis") {
  const Primitive<2> wind{1.4, {3, 0}, 1};
  auto setup = about_axis(1);
  setup.law.gas.gas_constant = 1;
  setup.domain = {{-0.8, 0}, {0, 1}, {64, 80}};
  setup.boundaries.lower[0] = wind;
  setup.initial = wind;
  setup.transport.viscosity = 0.01;
  setup.bodies = {{Shape<2>::sphere({}, 0.5), NoSlipWall<2>{{}, 1.0}}};
  Solver solver(setup);
  solver.advance_to(1.5);
  // Means over bands of 10 degrees.
  std::array<Vec<double, 3>, 6> bands{};
  for (const WallFace<2>& face : wall_faces(solver)) {
    if (const auto band = static_cast<std::size_t>(std::acos(-face.normal[0]) * 18 / pi);
        band < bands.size()) {
      bands[band] += face.area * Vec<double, 3>{1, face.pressure, face.heat_flux};
    }
  }
  for (std::size_t i = 1; i < bands.size(); ++i) {
    for (const int k : {1, 2}) {
      const double ratio = bands[i][k] / bands[i][0] / (bands[i - 1][k] / bands[i - 1][0]);
      CHECK(ratio < 1);
      CHECK(ratio > (i == 1 ? 0.9 : 0.6));
    }
  }
}

TEST_CASE("radial geometry has the same bits for any blocks and threads") {
  auto setup = about_axis(16, 3);
  setup.boundaries = Wall{};
  setup.initial = [](Point<2> x) {
    return Primitive<2>{1, {}, norm(x - Point<2>{0.4, 0.3}) < 0.15 ? 1e4 : 1};
  };
  setup.gravity = Gravity<2>{{-1, 0}};
  Solver solver(setup);
  solver.advance_to(0.008);
  setup.block_edge = 6;
  setup.threads = test::several_threads;
  Solver divided(setup);
  divided.advance_to(0.008);
  CHECK(test::same_bits(solver, divided));
}

TEST_CASE("radial geometry that cannot be is refused") {
  const auto make = [](const Setup<Plane>& setup) { return Solver(setup); };
  auto setup = about_axis(8);
  setup.initial = Primitive<2>{1, {}, 1};
  CHECK_THROWS_WITH(make(test::with_bgk(setup)), ContainsSubstring("limited"));
  setup.boundaries = Periodic{};
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("eriodic"));
  setup.boundaries = Wall{};
  setup.domain = {{0, -0.5}, {1, 0.5}, {8, 8}};
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("-0.5"));
}
