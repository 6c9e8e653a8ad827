// The Navier-Stokes equations against exact solutions, and the promises that they must keep.
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/symmetry.hpp"
#include "support/viscous_flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Plane = Euler<2>;

struct GasWithoutTemperature {
  [[nodiscard]] static auto pressure(auto /*density*/, auto energy) { return energy; }
  [[nodiscard]] static auto internal_energy(auto /*density*/, auto pressure) { return pressure; }
  [[nodiscard]] static auto sound_speed_squared(auto density, auto pressure) {
    return 2 * pressure / density;
  }
};

}  // namespace

TEST_CASE("Viscous flows converge at second order, also through a level's edge",
          "[viscous][slow]") {
  const int levels = GENERATE(1, 2);
  CAPTURE(levels);
  const auto order = [&](int cells, const auto& error) {
    const auto setup = test::unit_setup<Plane>(1);
    return std::log2(error(setup, cells, levels) / error(setup, 2 * cells, levels));
  };
  CHECK(order(8, test::Couette::error) >= 1.8);
  CHECK(order(100, test::BeckerShock::error) >= 1.8);
  CHECK(order(32, test::ViscousWave::error) >= 1.8);
}

TEST_CASE("Walls report the shear stress and the heat of Couette flow", "[viscous][slow]") {
  using test::Couette;
  const auto solver = Couette::steady(test::unit_setup<Plane>(1), 16, 1);
  const double stress = Couette::viscosity * Couette::speed;
  const auto faces = wall_faces(solver);
  REQUIRE(faces.size() == 4);
  for (const WallFace<2>& face : faces) {
    CHECK(face.normal == Point<2>{0, 1 - 2 * face.centre[1]});
    CHECK(face.shear_stress[0] == Approx(stress * face.normal[1]).epsilon(0.005));
    CHECK(face.heat_flux == Approx(stress * Couette::speed / 2).epsilon(0.005));
  }
}

TEST_CASE("A wall that starts at once drags the gas along, however fine the cells", "[viscous]") {
  const double speed = GENERATE(2.0, 10.0);
  auto setup = test::unit_setup<Plane>(1);
  test::make_strip(setup, 64, 1, 0, 0);
  setup.boundaries.lower[1] = NoSlipWall<2>{{speed, 0}};
  setup.boundaries.upper[1] = Wall{};
  setup.initial = Primitive<2>{1, {}, 1};
  setup.transport.viscosity = 0.05;
  CHECK(setup.law.velocity(test::run_to(setup, 1).sample({0, 0}).state)[0] > 0.95 * speed);
}

TEST_CASE("Gas sticks to an obstacle as to a side, unless it is told to slip", "[viscous]") {
  auto setup = test::unit_setup<Plane>(1);
  test::make_strip(setup, 32, 1, 0, 0);
  setup.initial = Primitive<2>{1, {0.1, 0}, 1};
  setup.transport.viscosity = 0.005;
  setup.obstacle.contains = [](Point<2> x) { return x[1] < 0.125; };
  // Stokes's first problem.
  const auto solver = test::run_to(setup, 2);
  const auto faces = wall_faces(solver);
  REQUIRE(faces.size() == 4);
  CHECK(faces[0].shear_stress[0] ==
        Approx(0.1 * std::sqrt(0.005 / (std::numbers::pi * 2))).epsilon(0.02));
  CHECK(std::abs(solver.net_inflow()[Plane::energy]) < 1e-15);

  setup.obstacle.surface = Wall{};
  CHECK(test::run_to(setup, 0.5).sample({0, 0.13}).state[1] == Approx(0.1).epsilon(1e-13));
}

TEST_CASE("Shear, heat and a scalar diffuse at their own rates, in any gas and dimension",
          "[viscous][slow]") {
  constexpr double wavenumber = 2 * std::numbers::pi;
  constexpr double viscosity = 0.002;
  const auto decay_rate = [&]<ConservationLaw Law>(Setup<Law> setup, const auto& gas_with,
                                                   const auto& measure) {
    constexpr int last = Law::dimension - 1;
    const auto swing = [&](const Point<Law::dimension>& x) {
      return std::sin(wavenumber * x[last]);
    };
    setup.domain.upper = Point<Law::dimension>::filled(1.0 / 48);
    setup.domain.cells = Index<Law::dimension>::filled(1);
    setup.domain.upper[last] = 1;
    setup.domain.cells[last] = 48;
    setup.boundaries = Periodic{};
    setup.initial = [&](const Point<Law::dimension>& x) { return gas_with(swing(x)); };
    setup.transport = {.viscosity = viscosity, .prandtl = 0.5, .schmidt = 2};
    Solver<Law> solver(setup);
    const auto height = [&] {
      return test::mean_over_leaves(solver, [&](const Cell<Law>& cell) {
        return swing(cell.centre) * measure(setup.law, cell.state);
      });
    };
    const double first = height();
    solver.advance_to(5);
    return std::log(first / height()) / (5 * wavenumber * wavenumber * viscosity);
  };
  CHECK(decay_rate(
            test::unit_setup<Euler<3>>(1),
            [](double swing) {
              return Primitive<3>{1, {0, 0.01 * swing, 0}, 1};
            },
            [](const auto& law, const auto& w) { return law.velocity(w)[1]; }) ==
        Approx(1).epsilon(0.02));
  const Setup<Euler<1, VanDerWaalsGas, double, 1>> vapour{.threads = 1};
  const auto gas_with = [](double swing) {
    return Primitive<1, 1>{1 + 1e-3 * swing, {}, 3, {0.5 + 0.4 * swing}};
  };
  CHECK(decay_rate(vapour, gas_with, [](const auto& law, const auto& w) {
          return law.temperature(w);
        }) == Approx(2).epsilon(0.02));
  CHECK(decay_rate(vapour, gas_with, [](const auto& /*law*/, const auto& w) {
          return w[3] / w[0];
        }) == Approx(0.5).epsilon(0.02));
}

TEST_CASE("A viscous blast conserves, stays positive, and has the same bits on any blocks",
          "[viscous]") {
  const double pressure = GENERATE(10.0, 1e6);
  auto setup =
      test::tightly_refined(test::Blast<2>{{0, 0.3}, 0.15, {5, {}, pressure}}.setup(16, 3));
  setup.domain = {{-0.5, 0}, {0.5, 1}, {16, 16}};
  setup.law.gas.gas_constant = 1;
  setup.boundaries = NoSlipWall<2>{};
  setup.boundaries.lower[1] = NoSlipWall<2>{.temperature = 0.5};
  setup.boundaries.upper[1] = [](Point<2> x) {
    return std::abs(x[0]) < 0.25 ? Condition<Plane>(Primitive<2>{1, {0, -1}, 1}) : Outflow{};
  };
  setup.obstacle = {[](Point<2> x) { return norm(x - Point<2>{0, 0.6}) < 0.1; }, 1};
  setup.transport.viscosity = Sutherland{0.003, 1, 0.4};
  if (GENERATE(false, true)) {
    setup.source = Gravity<2>{{0, -1}};
  }
  Solver solver(setup);
  const auto start = solver.totals();
  test::take_steps(solver, 30);
  CHECK(test::is_positive(solver));
  CHECK(test::drift(solver, start + solver.added_by_sources()) < 1e-14);
  CHECK(test::same_bits(test::leaves(solver), test::mirrored(test::leaves(solver), 0)));

  setup.block_edge = 10;
  setup.threads = test::several_threads;
  Solver divided(setup);
  test::take_steps(divided, 30);
  CHECK(test::same_bits(solver, divided));
}

TEST_CASE("The statistics say when diffusion sets the step", "[viscous]") {
  auto setup = test::unit_setup<Plane>(16);
  setup.initial = Primitive<2>{1.4, {}, 1};
  const double viscosity = GENERATE(1e-3, 1.0);
  setup.transport.viscosity = [=](const State<Plane>& w) { return w[0] > 0 ? viscosity : 0; };
  Solver solver(setup);
  test::take_steps(solver, 3);
  CHECK(solver.link_speed() == Approx((1 + 2 * 16 * viscosity / 0.71) / 0.45));
  CHECK(solver.statistics().diffusion_steps == (viscosity < 1 ? 0 : 3));
}

TEST_CASE("The mesh follows a boundary layer and a shear layer", "[viscous][slow]") {
  auto setup = test::unit_setup<Plane>(1);
  test::make_strip(setup, 64, 1, 0, 0);
  setup.refinement.levels = 3;
  setup.refinement.adaptive = true;
  setup.boundaries.lower[1] = NoSlipWall<2>{};
  setup.boundaries.upper[1] = Wall{};
  setup.initial = [](Point<2> x) { return Primitive<2>{1, {x[1] < 0.75 ? 0.1 : 0, 0}, 1}; };
  setup.transport.viscosity = 1e-4;
  const auto solver = test::run_to(setup, 2);
  CHECK(solver.sample({0, 0.01}).level == 2);
  CHECK(solver.sample({0, 0.375}).level == 0);
  CHECK(solver.sample({0, 0.76}).level == 2);
}

TEST_CASE("Transport that cannot be run is refused", "[viscous]") {
  auto setup = test::Blast<2>{}.setup(8, 1);
  const auto check = [&](const char* words) {
    CHECK_THROWS_WITH(Solver(setup).step(), ContainsSubstring(words));
  };
  setup.boundaries = NoSlipWall<2>{};
  check("no viscosity");
  setup.transport.viscosity = 0.1;
  CHECK_THROWS_WITH(Solver(test::with_bgk(setup)), ContainsSubstring("LimitedCollision"));
  setup.boundaries = NoSlipWall<2>{{1, 0}};
  check("along the wall");
  setup.boundaries = [](Point<2> /*x*/) { return NoSlipWall<2>{.temperature = -3}; };
  check("temperature is -3");
  setup.boundaries = Wall{};
  setup.transport = {.viscosity = 0.1, .prandtl = NAN};
  check("Prandtl number is nan");
  setup.transport = {.viscosity = 0.1, .bulk_viscosity = -2};
  check("bulk viscosity is -2");
  setup.transport = {.viscosity = [](const auto& w) { return 2 - w[0]; }};
  check("is -3, but must be finite");
  CHECK_THROWS_WITH(Viscosity<Plane>(-1), ContainsSubstring("viscosity is -1"));
  CHECK_THROWS_WITH(Viscosity<Plane>(PowerLaw{INFINITY, 1, 1}), ContainsSubstring("is inf"));
  CHECK_THROWS_WITH((Viscosity<Euler<1, GasWithoutTemperature>>(1)),
                    ContainsSubstring("no temperature"));
}
