#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/solvers.hpp"
#include "vlbm/physics/stiffened_gas.hpp"
#include "vlbm/physics/van_der_waals_gas.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

/// All that a user has to write.
struct NobleAbelGas {
  template <Number T>
  T pressure(T density, T energy) const {
    return 0.3 * energy / (1 - 0.2 * density);
  }
  template <Number T>
  T internal_energy(T density, T pressure) const {
    return pressure * (1 - 0.2 * density) / 0.3;
  }
  template <Number T>
  T sound_speed_squared(T density, T pressure) const {
    return 1.3 * pressure / (density * (1 - 0.2 * density));
  }
};

/// Two states at rest on the unit interval, with the jump at 0.5.
template <EquationOfState Gas>
struct GasTube {
  Gas gas;
  Primitive<1> left;
  Primitive<1> right;
  double end;

  [[nodiscard]] Setup<Euler<1, Gas>> setup(int cells) const {
    return {.law = {gas},
            .domain = {.cells = {cells}},
            .initial = [*this](Point<1> x) { return x[0] < 0.5 ? left : right; },
            .refinement = {.levels = 3},
            .threads = 1};
  }
};

const VanDerWaalsGas dense_vapour{.gamma = 1.0125};

GasTube<IdealGas> tube_of(IdealGas air) { return {air, {1, {0}, 1}, {0.125, {0}, 0.1}, 0.2}; }
GasTube<NobleAbelGas> tube_of(NobleAbelGas gas) { return {gas, {3, {0}, 5}, {1, {0}, 1}, 0.1}; }
GasTube<StiffenedGas> tube_of(StiffenedGas water) {
  return {water, {1000, {0}, 1e9}, {1000, {0}, 1e5}, 1e-4};
}
GasTube<VanDerWaalsGas> tube_of(VanDerWaalsGas /*kind*/) {
  return {dense_vapour, {1.818, {0}, 3}, {0.275, {0}, 0.575}, 0.15};
}

/// Runs a tube with adaptive levels, and gives the states on either side of its contact.
template <EquationOfState Gas>
std::vector<Primitive<1>> check_middle(const GasTube<Gas>& tube, double pressure, double velocity) {
  Solver solver(tube.setup(200));
  const auto start = solver.totals();
  solver.advance_to(tube.end);
  CHECK(test::drift(solver, start) <= 1e-14);
  CHECK(solver.cell_counts()[0] > 0);
  CHECK(solver.cell_counts()[2] > 0);

  std::vector<Primitive<1>> sides;
  for (const double offset : {-0.02, 0.02}) {
    const Point<1> beside{0.5 + velocity * tube.end + offset};
    sides.push_back(solver.law().primitive(solver.sample(beside).state));
    CHECK(sides.back().pressure == Approx(pressure).epsilon(0.01));
    CHECK(sides.back().velocity[0] == Approx(velocity).epsilon(0.01));
  }
  return sides;
}

}  // namespace

TEMPLATE_TEST_CASE("every gas is consistent with itself, and conserves", "", IdealGas, StiffenedGas,
                   VanDerWaalsGas, NobleAbelGas) {
  const auto tube = tube_of(TestType{});
  const Euler<1, TestType> law{tube.gas};
  const TestType& gas = law.gas;

  SECTION("pressure, energy and sound speed agree") {
    for (Primitive<1> state : {tube.left, tube.right}) {
      const double density = state.density;
      const double energy = gas.internal_energy(density, state.pressure);
      const double sound_squared = gas.sound_speed_squared(density, state.pressure);
      const auto pressure =
          Approx(state.pressure).epsilon(0).margin(1e-14 * density * sound_squared);
      CHECK(gas.pressure(density, energy) == pressure);

      // Along an isentrope, the energy in a unit volume grows by the enthalpy of the added mass.
      const double step = 1e-5 * density;
      const double gain = (energy + state.pressure) / density * step;
      const double rise =
          gas.pressure(density + step, energy + gain) - gas.pressure(density - step, energy - gain);
      CHECK(rise / (2 * step) == Approx(sound_squared).epsilon(1e-7));

      state.velocity[0] = 0.7 * std::sqrt(sound_squared);
      CHECK(law.primitive(law.conserved(state)).pressure == pressure);

      const Pack<double> densities = density;
      CHECK(gas.pressure(densities, Pack<double>(energy))[0] == pressure);
      CHECK(gas.sound_speed_squared(densities, Pack<double>(state.pressure))[0] ==
            Approx(sound_squared).epsilon(1e-14));
    }
  }

  SECTION("a closed tube keeps its totals through reflections and regrids") {
    auto setup = tube.setup(64);
    setup.boundaries = Wall{};
    Solver solver(setup);
    const auto start = solver.totals();
    const auto first_mesh = solver.cell_counts();
    solver.advance_to(5 * tube.end);
    CHECK(solver.cell_counts() != first_mesh);
    CHECK(solver.totals()[0] == Approx(start[0]).epsilon(1e-14));
    CHECK(solver.totals()[2] == Approx(start[2]).epsilon(1e-14));
  }
}

TEST_CASE("the default van der Waals gas has its critical point at density 1 and pressure 1") {
  // The thermal energy of a unit mass is a measure of the temperature.
  const VanDerWaalsGas gas;
  const double heat = gas.internal_energy(1.0, 1.0) - gas.cold_energy(1.0);
  for (const double density : {0.999, 1.001}) {
    CHECK(gas.pressure(density, gas.cold_energy(density) + density * heat) ==
          Approx(1).epsilon(1e-8));
  }
}

// The middle states are those of the exact wave curves, with their composite waves.
TEST_CASE("van der Waals tubes reach their middle states") {
  check_middle(tube_of(dense_vapour), 1.0105, 1.0117);
  check_middle<VanDerWaalsGas>({dense_vapour, {0.879, {0}, 1.09}, {0.562, {0}, 0.885}, 0.45},
                               0.9827, 0.2201);
  check_middle<VanDerWaalsGas>({dense_vapour, {0.879, {0}, 1.09}, {0.275, {0}, 0.575}, 0.2}, 0.8077,
                               0.5766);
}

TEST_CASE("a dense vapour keeps its speed of sound as a sharp jump opens, at any step") {
  auto setup = tube_of(dense_vapour).setup(100);
  setup.refinement.levels = GENERATE(1, 2);
  setup.courant = GENERATE(0.95, 0.9, 0.6, 0.2);
  Solver solver(setup);
  CHECK_NOTHROW(solver.advance_to(0.05));
}

TEST_CASE("a water tube reaches its middle state") {
  const auto sides = check_middle(tube_of(StiffenedGas{}), 4.5576e8, 231.60);
  CHECK(sides[0].density == Approx(909.84).epsilon(0.01));
  CHECK(sides[1].density == Approx(1133.43).epsilon(0.01));
}

TEST_CASE("stretched water holds a negative pressure") {
  // It is an ideal gas in p + p_inf, whose fans keep u + 2 a / (gamma - 1).
  const StiffenedGas water;
  const double sound = std::sqrt(4.4 * (6e8 + 1e5) / 1000);
  const double tension = (6e8 + 1e5) * std::pow(1 - 1.7 * 200 / sound, 4.4 / 1.7) - 6e8;
  Solver solver(
      GasTube<StiffenedGas>{water, {1000, {-200}, 1e5}, {1000, {200}, 1e5}, 0}.setup(100));
  solver.advance_to(2e-4);
  CHECK(tension < -2e8);
  CHECK(solver.law().pressure(solver.sample({0.6}).state) == Approx(tension).epsilon(0.01));
}

TEST_CASE("a state that the gas cannot have is an error that says where") {
  auto tube = tube_of(dense_vapour);

  SECTION("no real sound speed at the start") {
    tube.right = {1, {0}, 0.5};
    CHECK_THROWS_WITH(Solver(tube.setup(8)),
                      ContainsSubstring("not hyperbolic") && ContainsSubstring("(0.5625)"));
  }
  SECTION("an expansion into the region with no real sound speed") {
    tube.left = {1.8, {-1}, 0.5};
    tube.right = {1.8, {1}, 0.5};
    Solver solver(tube.setup(64));
    CHECK_THROWS_WITH(solver.advance_to(0.2), ContainsSubstring("not hyperbolic"));
  }
  SECTION("denser than the covolume allows") {
    const double density = GENERATE(3.000001, 3.5);
    const double pressure = GENERATE(-100.0, 100.0);
    CHECK(std::isnan(dense_vapour.sound_speed_squared(density, pressure)));
    tube.right = {density, {0}, pressure};
    CHECK_THROWS_WITH(Solver(tube.setup(8)), ContainsSubstring("(0.5625)"));
  }
  SECTION("more tension than water can bear") {
    auto water = tube_of(StiffenedGas{});
    water.right.pressure = -7e8;
    CHECK_THROWS_WITH(Solver(water.setup(8)), ContainsSubstring("not positive"));
  }
}

TEST_CASE("the solver refuses a gas with wrong parameters") {
  CHECK_THROWS_WITH(Solver(tube_of(IdealGas{1}).setup(8)), ContainsSubstring("gamma is 1,"));
  CHECK_THROWS_WITH(Solver(tube_of(StiffenedGas{.stiffness = -2}).setup(8)),
                    ContainsSubstring("stiffness is -2"));
  CHECK_THROWS_WITH(StiffenedGas{.gamma = NAN}.validate(), ContainsSubstring("gamma is nan"));
  CHECK_THROWS_WITH(VanDerWaalsGas{.gamma = 0.5}.validate(), ContainsSubstring("gamma is 0.5"));
  CHECK_THROWS_WITH(VanDerWaalsGas{.attraction = -3}.validate(),
                    ContainsSubstring("attraction is -3"));
  CHECK_THROWS_WITH(VanDerWaalsGas{.covolume = INFINITY}.validate(),
                    ContainsSubstring("covolume inf"));
}
