#include "vlbm/physics/exact_riemann.hpp"

#include <cmath>
#include <limits>
#include <random>

#include "support/catch.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

double sound_of(const IdealGas& gas, const Primitive<1>& state) {
  return std::sqrt(gas.gamma * state.pressure / state.density);
}

void check_star(const ExactRiemann& solution, const ExactRiemann::Star& published, double digits) {
  const ExactRiemann::Star star = solution.star();
  CHECK(star.pressure == Approx(published.pressure).epsilon(digits));
  CHECK(star.velocity == Approx(published.velocity).epsilon(digits).margin(1e-15));
  CHECK(star.left_density == Approx(published.left_density).epsilon(digits));
  CHECK(star.right_density == Approx(published.right_density).epsilon(digits));
}

/// `sign` is the way the wave runs. The Hugoniot curve and the jumps of mass and momentum fix it.
void check_shock(const IdealGas& gas, const ExactRiemann& solution, const Primitive<1>& ahead,
                 const Primitive<1>& behind, int sign, double speed_scale) {
  const auto energy = [&](const Primitive<1>& s) {
    return s.pressure / ((gas.gamma - 1) * s.density);
  };
  const double shrinkage = 1 / ahead.density - 1 / behind.density;
  CHECK(energy(ahead) + 0.5 * (ahead.pressure + behind.pressure) * shrinkage ==
        Approx(energy(behind)).epsilon(1e-11));
  const double mass_flux = std::sqrt((behind.pressure - ahead.pressure) / shrinkage);
  CHECK(ahead.velocity[0] + sign * mass_flux * shrinkage ==
        Approx(behind.velocity[0]).epsilon(0).margin(1e-11 * speed_scale));

  const double speed = ahead.velocity[0] + sign * mass_flux / ahead.density;
  const double nudge = 0.001 * (speed - behind.velocity[0]);
  CHECK(solution(speed + nudge).density == ahead.density);
  CHECK(solution(speed - nudge).density == behind.density);
}

/// A fan keeps the entropy and one Riemann invariant, and each ray in it is a characteristic.
void check_fan(const IdealGas& gas, const ExactRiemann& solution, const Primitive<1>& ahead,
               const Primitive<1>& behind, int sign, double speed_scale) {
  const auto ray = [&](const Primitive<1>& s) { return s.velocity[0] + sign * sound_of(gas, s); };
  const auto invariant = [&](const Primitive<1>& s) {
    return s.velocity[0] - sign * 2 * sound_of(gas, s) / (gas.gamma - 1);
  };
  const auto close_to = [&](double speed) {
    return Approx(speed).epsilon(0).margin(1e-11 * speed_scale);
  };
  const double middle = 0.5 * (ray(ahead) + ray(behind));
  CHECK(ray(solution(middle)) == close_to(middle));
  for (const Primitive<1>& state : {behind, solution(middle)}) {
    CHECK(invariant(state) == close_to(invariant(ahead)));
    CHECK(state.pressure / ahead.pressure ==
          Approx(std::pow(state.density / ahead.density, gas.gamma)).epsilon(1e-11));
  }
  CHECK(solution(ray(ahead) + sign * 1e-9 * speed_scale).density == ahead.density);
}

}  // namespace

// From Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, and LANL's ExactPack.
TEST_CASE("the exact Riemann solution has the published star states") {
  check_star({{}, {1, {0}, 1}, {0.125, {0}, 0.1}},
             {0.30313017805, 0.92745262005, 0.42631942818, 0.26557371171}, 1e-10);
  check_star({{}, {1, {-2}, 0.4}, {1, {2}, 0.4}}, {0.00189387342, 0, 0.0218521182, 0.0218521182},
             1e-8);
  check_star({{}, {1, {0}, 1000}, {1, {0}, 0.01}}, {460.894, 19.5975, 0.57506, 5.99924}, 1e-5);
}

TEST_CASE("every exact wave obeys its jump conditions, for any gamma, strength and units") {
  std::mt19937 random(7);
  const auto between = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  int shocks = 0;
  int fans = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const IdealGas gas{1 + std::pow(10, between(-2, std::log10(2)))};
    const double density_unit = std::pow(10, between(-30, 30));
    const double pressure_unit = std::pow(10, between(-30, 30));
    const auto draw = [&] {
      Primitive<1> state{density_unit * std::pow(10, between(0, 6)),
                         {},
                         pressure_unit * std::pow(10, between(0, 11))};
      state.velocity[0] = between(-1, 1) * sound_of(gas, state);  // too slow to open a vacuum
      return state;
    };
    const Primitive<1> left = draw();
    const Primitive<1> right = draw();
    const ExactRiemann solution(gas, left, right);
    const ExactRiemann::Star star = solution.star();
    const double speed_scale = (sound_of(gas, left) + sound_of(gas, right)) / (gas.gamma - 1);
    CAPTURE(trial, gas.gamma);
    for (const int sign : {-1, 1}) {
      const Primitive<1>& ahead = sign < 0 ? left : right;
      const Primitive<1> behind{
          sign < 0 ? star.left_density : star.right_density, {star.velocity}, star.pressure};
      const bool is_shock = star.pressure > ahead.pressure;
      ++(is_shock ? shocks : fans);
      (is_shock ? check_shock : check_fan)(gas, solution, ahead, behind, sign, speed_scale);
    }
  }
  CHECK(std::min(shocks, fans) > 500);
}

TEST_CASE("gas that parts fast enough leaves a vacuum") {
  const IdealGas gas{3};  // the sound speed is 1, and in a fan it equals the density
  const Primitive<1> nothing{0, {0}, 0};

  const ExactRiemann parting(gas, {1, {-2}, 1.0 / 3}, {1, {4}, 1.0 / 3});
  check_star(parting, {0, 1, 0, 0}, 1e-15);
  CHECK(parting(-2).density == Approx(0.5));
  CHECK(parting(-0.999).density == 0);
  CHECK(parting(2.999).pressure == 0);
  CHECK(parting(4).velocity[0] == Approx(3.5));

  const ExactRiemann to_the_right(gas, {1, {0}, 1.0 / 3}, nothing);
  check_star(to_the_right, {0, 1, 0, 0}, 1e-15);
  CHECK(to_the_right(0.5).density == Approx(0.25));
  CHECK(to_the_right(1.001).density == 0);

  const ExactRiemann to_the_left(gas, nothing, {1, {0}, 1.0 / 3});
  check_star(to_the_left, {0, -1, 0, 0}, 1e-15);
  CHECK(to_the_left(-0.5).velocity[0] == Approx(-0.75));
  CHECK(to_the_left(-1.001).density == 0);
}

TEST_CASE("the contact's speed survives a star pressure that underflows") {
  // Equal sound speeds and pressures, so the contact has the mean velocity.
  const ExactRiemann solution({1.01}, {1, {-199}, 1}, {1, {201}, 1});
  CHECK(solution.star().pressure < 1e-300);
  CHECK(solution.star().velocity == Approx(1).epsilon(1e-12));
}

TEST_CASE("at time zero the exact solution is the initial state") {
  const double infinity = std::numeric_limits<double>::infinity();
  const ExactRiemann solution({}, {1, {0.5}, 1}, {0.125, {-0.25}, 0.1});
  CHECK(solution(-infinity).velocity[0] == 0.5);
  CHECK(solution(infinity).velocity[0] == -0.25);
}

TEST_CASE("the exact Riemann solution refuses what is no gas") {
  const Primitive<1> air{1, {0}, 1};
  CHECK_THROWS_WITH(ExactRiemann({1}, air, air), ContainsSubstring("gamma is 1"));
  CHECK_THROWS_WITH(ExactRiemann({}, {-1, {0}, 1}, air),
                    ContainsSubstring("left state has density -1"));
  CHECK_THROWS_WITH(ExactRiemann({}, air, {1, {0}, 0}), ContainsSubstring("pressure 0"));
  CHECK_THROWS_WITH(ExactRiemann({}, air, {1, {NAN}, 1}), ContainsSubstring("velocity nan"));
  CHECK_THROWS_WITH(ExactRiemann({}, {0, {0}, 0}, {0, {0}, 0}), ContainsSubstring("both states"));
}
