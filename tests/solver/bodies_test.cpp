// Flow along walls that cut cells, against exact solutions, and what it does to them.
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

template <int D>
Setup<Euler<D>> blast_beside(const Bodies<Euler<D>>& bodies, int cells, int levels,
                             double pressure) {
  auto setup = test::unit_setup<Euler<D>>(cells, levels);
  setup.boundaries = Wall{};
  setup.initial = [=](Point<D> x) {
    return Primitive<D>{1, {}, norm(x - Point<D>::filled(0.25)) < 0.15 ? pressure : 1.0};
  };
  setup.bodies = bodies;
  return setup;
}

}  // namespace

TEST_CASE("a wind along slanted walls does not change") {
  const double angle = GENERATE(0.0, 1e-7, 0.3, pi / 4, 2.0);
  CHECK(test::slanted_duct_departure(test::unit_setup<Plane>(1), angle, GENERATE(0.3, 3.0)) <
        1e-13);
}

TEMPLATE_TEST_CASE_SIG("gas rests around any body, and presses on it evenly", "", ((int D), D), 2,
                       3) {
  const auto at = Point<D>::filled;
  const auto shape = Shape<D>::sphere(at(0.5), 0.21) |
                     Shape<D>::box(at(-0.1), at(0.1)).turned(0.4).shifted(at(0.36));
  Solver solver(blast_beside<D>(shape, 8, 2, 1));
  solver.advance_to(0.3);
  CHECK(test::departure(solver, {1, {}, 1}) < 1e-14);
  CHECK(norm(loads(solver)[0].force()) < 1e-14);
  CHECK(norm(loads(solver)[0].moment()) < 1e-14);
}

TEST_CASE("a supersonic vortex converges in the volume and on its walls") {
  const test::SupersonicVortex coarse(test::unit_setup<Plane>(1), 26);
  const test::SupersonicVortex fine(test::unit_setup<Plane>(1), 52);
  CHECK(std::log2(coarse.in_volume / fine.in_volume) >= 1.8);
  CHECK(std::log2(coarse.on_walls / fine.on_walls) >= 1.3);
}

TEMPLATE_TEST_CASE_SIG("a strong blast among bodies keeps its totals, its sign and its bits", "",
                       ((int D), D), 2, 3) {
  const auto at = Point<D>::filled;
  auto setup = blast_beside<D>({Shape<D>::sphere(at(0.5), 0.17),
                                Shape<D>::box(at(0), at(0.3)).turned(0.5).shifted(at(0.62))},
                               D == 2 ? 16 : 8, D == 2 ? 3 : 2, 1e8);
  Solver solver(setup);
  const auto start = solver.totals();
  solver.advance_to(1e-4);
  CHECK(solver.totals()[Euler<D>::density] == Approx(start[Euler<D>::density]).epsilon(1e-14));
  CHECK(solver.totals()[Euler<D>::energy] == Approx(start[Euler<D>::energy]).epsilon(1e-14));
  CHECK(test::drift(solver, start) < 1e-14);
  CHECK(test::is_positive(solver));

  setup.block_edge = 6;
  setup.threads = test::several_threads;
  Solver divided(setup);
  divided.advance_to(1e-4);
  CHECK(test::same_bits(solver, divided));
  CHECK(loads(solver)[1].force() == loads(divided)[1].force());
}

TEST_CASE("the force on a body is the momentum that the gas loses") {
  auto setup = blast_beside<2>(Shape<2>::sphere({0.55, 0.45}, 0.15), 16, 2, 30);
  setup.boundaries = Periodic{};
  setup.transport.viscosity = 0.01;
  Solver solver(setup);
  Point<2> impulse{};
  while (solver.time() < 0.1) {
    const double before = solver.time();
    solver.step();
    impulse += (solver.time() - before) * loads(solver)[0].force();
  }
  CHECK(norm(impulse) > 0.01);
  CHECK(solver.totals()[Plane::momentum] == Approx(-impulse[0]).epsilon(1e-12));
  CHECK(solver.totals()[Plane::momentum + 1] == Approx(-impulse[1]).epsilon(1e-12));
}

TEST_CASE("a body in a still atmosphere is lifted by the weight of the air it displaces") {
  auto setup = test::unit_setup<Plane>(32);
  setup.domain.upper = {100, 100};
  setup.boundaries = Wall{};
  setup.gravity = Gravity<2>{{0, -9.81}};
  setup.initial = [](Point<2> x) {
    const double share = std::exp(-9.81 * 1.2 * (x[1] - 50) / 1e5);
    return Primitive<2>{1.2 * share, {}, 1e5 * share};
  };
  setup.bodies = Shape<2>::sphere({40, 50}, 20);
  Solver solver(setup);
  solver.advance_to(3);
  const Load<2> load = loads(solver)[0];
  CHECK(load.force()[1] == Approx(1.2 * 9.81 * pi * 400).epsilon(0.02));
  CHECK(load.moment()[2] == Approx(40 * load.force()[1]).epsilon(0.002));
  solver.for_each_cell(
      [](const Cell<Plane>& cell) { REQUIRE(norm(Plane{}.velocity(cell.state)) < 0.03); });
}

TEST_CASE("heat passes between two cylinders as the logarithm says") {
  constexpr double viscosity = 0.05;
  auto setup = test::unit_setup<Plane>(40);
  setup.law.gas.gas_constant = 1;
  setup.domain = {{-1.03, -1.03}, {1.03, 1.03}, {40, 40}};
  setup.initial = Primitive<2>{1, {}, 1};
  setup.transport.viscosity = viscosity;
  setup.bodies = {{Shape<2>::sphere({}, 0.5), NoSlipWall<2>{{}, 1.0}},
                  {~Shape<2>::sphere({}, 1), NoSlipWall<2>{{}, 1.1}}};
  Solver solver(setup);
  REQUIRE(advance_to_steady(solver, 50, 1e-5));
  std::array<double, 2> heat{};
  for (const WallFace<2>& face : wall_faces(solver)) {
    heat.at(face.body) += face.area * face.heat_flux;
  }
  CHECK(heat[0] == Approx(2 * pi * viscosity * 3.5 / 0.71 * 0.1 / std::log(2)).epsilon(0.03));
  CHECK(heat[1] == Approx(-heat[0]).epsilon(0.01));
}

TEST_CASE("gas between slanted plates, of which one slides, has Couette's stress") {
  constexpr double angle = 0.4;
  const Point<2> along{std::cos(angle), std::sin(angle)};
  const Point<2> across{-along[1], along[0]};
  const auto exact = [=](Point<2> x) {
    return Primitive<2>{1, 0.1 * (dot(x, across) / 0.6 + 0.5) * along, 1};
  };
  auto setup = test::unit_setup<Plane>(1);
  setup.domain = {{-1, -1}, {1, 1}, {48, 48}};
  setup.boundaries = exact;
  setup.initial = exact;
  setup.transport.viscosity = 0.02;
  setup.bodies = {Shape<2>::half_space(-0.3 * across, across),
                  {Shape<2>::half_space(0.3 * across, -across), NoSlipWall<2>{0.1 * along}}};
  Solver solver(setup);
  solver.advance_to(5);
  const Point<2> expected = 0.02 * 0.1 / 0.6 * 2 / along[0] * along;
  CHECK(norm(loads(solver)[0].viscous_force - expected) < 0.03 * norm(expected));
  CHECK(norm(loads(solver)[1].viscous_force + expected) < 0.03 * norm(expected));
}

TEST_CASE("a flow that never settles is not called steady") {
  Solver solver(blast_beside<2>(Shape<2>::sphere({0.6, 0.5}, 0.1), 16, 1, 3));
  CHECK_FALSE(advance_to_steady(solver, 2));
  CHECK(solver.time() == 2);
}

TEST_CASE("bodies that cannot be used are refused, with the reason") {
  const auto make = [](const Setup<Plane>& setup) { return Solver(setup); };
  auto setup = blast_beside<2>(Shape<2>::sphere({500, 500}, 100), 16, 1, 1);
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("units"));
  setup.bodies = Shape<2>::sphere({}, 100);
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("fill all"));
  setup.bodies = Shape<2>([](Point<2> x) { return std::sqrt(x[0] - 0.5); });
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("finite"));
  setup.bodies = Shape<2>::sphere({0.5, 0.5}, 1e-4);
  CHECK_THROWS_WITH(make(setup), ContainsSubstring("less than 0.1 of a cell"));
  setup.bodies = Shape<2>::sphere({}, 0.5);
  CHECK_THROWS_WITH(make(test::with_bgk(setup)), ContainsSubstring("limited"));
  CHECK_THROWS_WITH(Shape<2>::sphere({}, -1), ContainsSubstring("radius is -1"));
}

TEST_CASE("a duct that shuts its own inlet is refused, but a floor under a wind is not") {
  const Primitive<2> wind{1.2, {50, 0}, 1e5};
  auto setup = test::unit_setup<Plane>(16, GENERATE(1, 2));
  setup.initial = wind;
  setup.bodies = ~Shape<2>::box({0, 0.2}, {1, 0.7});
  for (const auto& inlet :
       std::initializer_list<Boundary<Plane>>{TotalInlet{1e5, 290}, wind, FarField{wind}}) {
    setup.boundaries.lower[0] = inlet;
    CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("lower side along x"));
  }
  setup.boundaries = FarField{wind};
  setup.bodies = GENERATE(~Shape<2>::box({-1, 0.2}, {2, 0.7}), Shape<2>::half_space({}, {0, 1}));
  Solver solver(setup);
  solver.advance_to(0.002);
  CHECK(test::departure(solver, wind) < 1e-10);
}
