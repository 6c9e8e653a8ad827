// Open sides let waves out, and hold what they are given.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Line = Euler<1>;
using Plane = Euler<2>;

constexpr double air_density = 1.2;
constexpr double air_pressure = 1e5;
constexpr double gas_constant = 287.05;
const double air_sound = std::sqrt(1.4 * air_pressure / air_density);

/// The reservoir from which air reaches that density and pressure at a Mach number.
TotalInlet reservoir_for(double mach) {
  const double heating = 1 + 0.2 * mach * mach;
  return {air_pressure * std::pow(heating, 3.5),
          air_pressure / (air_density * gas_constant) * heating};
}

/// A pulse of 10 Pa that runs along a duct of 10 m, in a wind along x.
Setup<Line> duct_with_pulse(double mach, int direction, int levels) {
  auto setup = test::unit_setup<Line>(200, levels);
  setup.domain.upper = {10};
  setup.initial = [=](Point<1> x) {
    const double excess = 10 * std::exp(-std::pow((x[0] - 5) / 0.5, 2));
    return Primitive<1>{air_density + excess / (air_sound * air_sound),
                        {mach * air_sound + direction * excess / (air_density * air_sound)},
                        air_pressure + excess};
  };
  return setup;
}

template <ConservationLaw Law>
double largest_excess(const Solver<Law>& solver, double pressure) {
  return test::largest_over_leaves(solver, [&](const Cell<Law>& cell) {
    return std::abs(solver.law().pressure(cell.state) - pressure);
  });
}

}  // namespace

TEST_CASE("A plane pulse leaves through open sides, and the pressure comes back", "[open]") {
  const double mach = GENERATE(0.0, 0.3, -0.6, 2.0, -2.0);
  const int direction = GENERATE(-1, 1);
  const bool far = GENERATE(false, true);
  CAPTURE(mach, direction, far);
  auto setup = duct_with_pulse(mach, direction, direction > 0 ? 2 : 1);
  setup.boundaries = FarField{Primitive<1>{air_density, {mach * air_sound}, air_pressure}};
  if (!far) {
    (mach < 0 ? setup.boundaries.lower : setup.boundaries.upper)[0] = PressureOutlet{air_pressure};
  }
  if (!far && std::abs(mach) < 1) {
    (mach < 0 ? setup.boundaries.upper : setup.boundaries.lower)[0] = reservoir_for(mach);
  }
  Solver solver(setup);
  const double gone = 7 / (std::abs(mach + direction) * air_sound);
  solver.advance_to(gone);
  CHECK(largest_excess(solver, air_pressure) < 0.1);
  solver.advance_to(10 * gone);
  CHECK(largest_excess(solver, air_pressure) < 0.1);
}

TEST_CASE("A sponge absorbs a pulse before a wall", "[open]") {
  auto setup = duct_with_pulse(0, 1, 1);
  setup.boundaries = Wall{};
  setup.source = Sponge(setup.law, Primitive<1>{air_density, {0}, air_pressure}, {2}, {8}, 2);
  CHECK(largest_excess(test::run_to(setup, 11 / air_sound), air_pressure) < 0.01);
}

TEST_CASE("Little of a vortex stays, once it and the sound that it makes have left",
          "[open][slow]") {
  const test::Vortex vortex{0.6};
  const Primitive<2> wind{1, {vortex.drift, 0}, 1};
  auto setup = vortex.setup(64);
  setup.boundaries = FarField{wind};
  if (GENERATE(false, true)) {
    setup.boundaries.upper[0] = PressureOutlet{1};
  }
  const double dip = 1 - vortex.at({0.5, 0.5}, 0).pressure;
  // It is out at t = 1.2, and its sound then runs upstream at 0.58.
  CHECK(largest_excess(test::run_to(setup, 4), 1) < 0.01 * dip);
}

TEST_CASE("An outlet does not feed noise in slow flow", "[open][slow]") {
  auto setup = test::unit_setup<Plane>(24);
  setup.boundaries = Periodic{};
  setup.boundaries.lower[0] = FarField{Primitive<2>{1, {0.01, 0}, 1}};
  setup.boundaries.upper[0] = PressureOutlet{1};
  setup.initial = [](Point<2> x) {
    return Primitive<2>{1, {0.01, 0}, 1 + 1e-4 * std::sin(1e4 * dot(x, x))};
  };
  CHECK(largest_excess(test::run_to(setup, 20), 1) < 1e-6);
}

TEST_CASE("A pulse leaves along any axis in 3-D, with the same bits on any blocks", "[open]") {
  const int axis = GENERATE(1, 2);
  const Primitive<3> still{1, {}, 1};
  auto setup = test::sod.setup<3>(64, 1, axis, 3);
  setup.boundaries.lower[axis] = FarField{still};
  setup.boundaries.upper[axis] = PressureOutlet{1};
  setup.initial = [axis](Point<3> x) {
    const double excess = 1e-4 * std::exp(-std::pow((x[axis] - 0.5) / 0.05, 2));
    return Primitive<3>{1 + excess / 1.4, {}, 1 + excess * (1 + x[0])};
  };
  const auto solver = test::run_to(setup, 0.7);
  CHECK(largest_excess(solver, 1) < 0.01 * 0.5e-4);
  setup.block_edge = 2;
  CHECK(test::same_bits(solver, test::run_to(setup, 0.7)));
}

TEST_CASE("A pulse leaves a pipe of water", "[open][slow]") {
  using Water = Euler<1, StiffenedGas>;
  const Primitive<1> flow{1000, {GENERATE(5.0, -5.0)}, 2e5};
  const Setup<Water> setup{
      .domain = {{0}, {10}, {200}},
      .boundaries = {{FarField{flow}}, {PressureOutlet{flow.pressure}}},
      .initial =
          [=](Point<1> x) {
            return Primitive<1>{flow.density, flow.velocity,
                                flow.pressure + 2e4 * std::exp(-std::pow((x[0] - 5) / 0.5, 2))};
          },
      .threads = 1};
  CHECK(largest_excess(test::run_to(setup, 7 / 1600.0), flow.pressure) < 0.01 * 1e4);
}

TEST_CASE("A converging nozzle chokes", "[open][slow]") {
  const TotalInlet inlet = reservoir_for(1.2);
  auto setup = test::unit_setup<Plane>(24);
  setup.domain = {{0, 0}, {0.4, 0.1}, {96, 24}};
  setup.initial = Primitive<2>{air_density, {}, air_pressure};
  setup.boundaries = {{inlet, Wall{}}, {PressureOutlet{air_pressure}, Wall{}}};
  setup.obstacle = {[](Point<2> x) { return x[1] > std::max(0.05, 0.1125 - x[0] / 5); }};
  const auto mass_flow = [](const Solver<Plane>& solver, double x) {
    double sum = 0;
    for (const auto& cell : solver.sample_line({x, 0.1 / 48}, {x, 0.1 * 47 / 48}, 24)) {
      sum += cell.state[Plane::momentum] * cell.width;
    }
    return sum;
  };
  auto solver = test::run_to(setup, 0.15);
  const double settled = mass_flow(solver, 0.02);
  solver.advance_to(0.2);
  CHECK(mass_flow(solver, 0.02) == Approx(settled).epsilon(1e-3));
  CHECK(mass_flow(solver, 0.38) == Approx(settled).epsilon(2e-3));
  // The wall is a staircase, whose slow layer narrows the throat.
  const double ideal = 0.05 * inlet.pressure * std::sqrt(1.4 / (gas_constant * inlet.temperature)) /
                       std::pow(1.2, 3);
  CHECK(settled < ideal);
  CHECK(settled > 0.9 * ideal);
}

TEST_CASE("An inlet holds its total pressure where the flow turns close to it", "[open][slow]") {
  const TotalInlet inlet{8e5, 300};
  auto setup = test::unit_setup<Plane>(1);
  setup.domain = {{0, 0}, {0.075, 0.025}, {72, 24}};
  if (GENERATE(false, true)) {
    setup.coordinates = Axisymmetric{};
  }
  setup.initial = Primitive<2>{air_density, {}, air_pressure};
  setup.boundaries = {{inlet, Wall{}}, {Outflow{}, Wall{}}};
  setup.bodies = Shape<2>([](Point<2> x) {
    return 0.015 + 0.005 * std::cos(std::numbers::pi * std::max(x[0] - 0.01, 0.0) / 0.04) - x[1];
  });
  Solver solver(setup);
  REQUIRE(advance_to_steady(solver, 0.1));
  for (const auto& [level, centre, width, w] : solver.sample_line({0, 0}, {0, 0.018}, 10)) {
    const double mach = norm(solver.law().velocity(w)) / solver.law().sound_speed(w);
    CHECK(solver.law().pressure(w) * std::pow(1 + 0.2 * mach * mach, 3.5) ==
          Approx(inlet.pressure).epsilon(0.01));
  }
}

TEST_CASE("A function that gives a wall has the bits of a plain wall", "[open]") {
  auto setup = test::with_bgk(test::tightly_refined(test::Blast<2>{{0.25, 0.3}}.setup(16, 3)),
                              GENERATE(false, true));
  const auto plain = test::run_to(setup, 0.15);
  setup.boundaries = [](Point<2> /*x*/) { return Wall{}; };
  setup.boundaries.lower[1] = [](Point<2> /*x*/, double /*time*/, const State<Plane>& /*inside*/) {
    return Condition<Plane>(Wall{});
  };
  CHECK(test::same_bits(plain, test::run_to(setup, 0.15)));
}

TEST_CASE("Air from a reservoir reaches the isentropic mass flow, or chokes", "[open]") {
  const double mach = GENERATE(0.2, 0.7, 1.5);
  CAPTURE(mach);
  const TotalInlet inlet = reservoir_for(mach);
  auto setup = test::unit_setup<Line>(20);
  setup.initial = Primitive<1>{air_density, {0}, air_pressure};
  setup.boundaries = {{inlet}, {PressureOutlet{air_pressure}}};
  const double reached = std::min(mach, 1.0);
  const double expected = inlet.pressure * std::sqrt(1.4 / (gas_constant * inlet.temperature)) *
                          reached / std::pow(1 + 0.2 * reached * reached, 3);
  CHECK(test::run_to(setup, 4).sample({0.5}).state[1] == Approx(expected).epsilon(1e-4));
}

TEST_CASE("A one-way outflow passes gas out, and none in", "[open]") {
  const double speed = GENERATE(-0.5, 0.5);
  auto setup = test::unit_setup<Plane>(8);
  setup.initial = Primitive<2>{1, {0, speed}, 1};
  setup.boundaries = Outflow{};
  setup.boundaries.upper[1] = OneWayOutflow{};
  const double lost_above = 0.1 * speed - test::run_to(setup, 0.1).net_inflow()[0];
  CHECK(lost_above == Approx(0.1 * std::max(speed, 0.0)).margin(1e-12));
}

TEST_CASE("An open side with impossible values is refused", "[open]") {
  auto setup = duct_with_pulse(0, 1, 1);
  const auto check = [&](const Boundary<Line>& side, const char* words) {
    setup.boundaries.upper[0] = side;
    CHECK_THROWS_WITH(Solver(setup), ContainsSubstring(words));
  };
  check(PressureOutlet{-1}, "pressure is -1");
  check(PressureOutlet{1, 0}, "firmness is 0");
  check(TotalInlet{1e5, -20}, "temperature -20");
  check(FarField{Primitive<1>{1, {0}, -1}}, "far field");
  CHECK_THROWS_WITH(Sponge(Line{}, Primitive<1>{1, {0}, 1}, {0}, {1}, 0),
                    ContainsSubstring("thickness is 0"));
}

TEST_CASE("a far field stays sane beside a wake or a near vacuum") {
  const Primitive<1> far{1.4, {GENERATE(0.0, 6.0)}, 1};
  const detail::OpenRule<FarField<1>, Line> rule({far}, {}, {.axis = 0, .sign = 1, .length = 1});
  double densest = 0;
  double fastest = 0;
  for (int i = 0; i < 20000; ++i) {
    const Primitive<1> inside{std::pow(10, -(i % 7)), {i * 5e-5}, std::pow(10, -(i % 7)) / 1.4};
    const Condition<Line> outside = rule({{1}, 0, 0.01, Line{}.conserved(inside)});
    const auto gas = Line{}.primitive(std::get<State<Line>>(outside));
    densest = std::max(densest, gas.density);
    fastest = std::max(fastest, std::abs(gas.velocity[0] - far.velocity[0]));
  }
  CHECK(densest < 4);
  CHECK(fastest < 7);
}
