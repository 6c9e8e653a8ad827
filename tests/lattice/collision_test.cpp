// The equilibrium, the collision and its limiter.
#include <algorithm>
#include <cmath>
#include <vector>

#include "lattice/populations.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "vlbm/lattice/collide.hpp"

using namespace vlbm;
using test::relative_error;

namespace {

constexpr int trials = 300;

template <ConservationLaw Law>
double stable_speed(const Law& law, const State<Law>& w) {
  return law.wave_speed(w) * Law::dimension / 0.9;
}

/// Within 0.1% of the equilibrium, which leaves the limiter idle.
template <int D>
Populations<Euler<D>> near_equilibrium(test::Random& random, const State<Euler<D>>& w,
                                       double link_speed) {
  auto f = equilibrium(Euler<D>{}, w, link_speed);
  for (int link = 0; link < f.size; ++link) {
    for (int k = 0; k < w.size; ++k) {
      f[link][k] *= 1 + random.uniform(-1e-3, 1e-3);
    }
  }
  return f;
}

template <int D>
Populations<Euler<D>> unlimited_collision(const Populations<Euler<D>>& f, double beta, double speed,
                                          double old_speed) {
  const auto w = state_of(f);
  return equilibrium(Euler<D>{}, w, speed) +
         (1 - 2 * beta) * (f - equilibrium(Euler<D>{}, w, old_speed));
}

}  // namespace

TEST_CASE("The equilibrium has the values worked out on paper", "[equilibrium]") {
  // Density 2, velocity (3, -1) and pressure 4 give Q_x = (6, 22, -6, 66), Q_y = (-2, -6, 6, -22).
  const Euler<2> law{{1.5}};
  const auto f = equilibrium(law, State<Euler<2>>{2, 6, -2, 18}, 16);
  CHECK(32 * f[Lattice<2>::link(0, -1)] == State<Euler<2>>{10, 26, -10, 78});
  CHECK(32 * f[Lattice<2>::link(0, +1)] == State<Euler<2>>{22, 70, -22, 210});
  CHECK(32 * f[Lattice<2>::link(1, -1)] == State<Euler<2>>{18, 54, -22, 166});
  CHECK(32 * f[Lattice<2>::link(1, +1)] == State<Euler<2>>{14, 42, -10, 122});
}

TEMPLATE_TEST_CASE_SIG("The equilibrium's moments are the state and its flux", "[equilibrium]",
                       ((int D), D), 1, 2, 3) {
  test::Random random(D);
  for (int trial = 0; trial < trials; ++trial) {
    const Euler<D> law{{random.uniform(1.1, 3)}};
    const auto w = law.conserved(random.gas<D>(2, 3));
    const double speed = stable_speed(law, w) * random.uniform(1, 3);
    const auto f = equilibrium(law, w, speed);
    REQUIRE(relative_error(state_of(f), w) < 1e-14);
    for (int axis = 0; axis < D; ++axis) {
      State<Euler<D>> moment{};
      for (int link = 0; link < f.size; ++link) {
        moment += speed * Lattice<D>::step(link)[axis] * f[link];
      }
      REQUIRE(test::magnitude(moment - law.flux(w, axis)) < 1e-14 * speed * test::magnitude(w));
    }
  }
}

TEMPLATE_TEST_CASE_SIG("Near equilibrium, a collision is plain BGK and keeps the state",
                       "[collide]", ((int D), D), 1, 2, 3) {
  const Euler<D> law;
  test::Random random(10 + D);
  for (int trial = 0; trial < trials; ++trial) {
    const auto w = law.conserved(random.gas<D>(1, 1));
    const double old_speed = stable_speed(law, w) * random.uniform(1.2, 2);
    const double speed = stable_speed(law, w) * random.uniform(1.2, 2);
    const double beta = random.among({0.5, 1.0, random.uniform(0.1, 1)});
    const auto f = near_equilibrium<D>(random, w, old_speed);

    const auto steady = collide(law, f, beta, old_speed);
    REQUIRE(relative_error(steady, unlimited_collision<D>(f, beta, old_speed, old_speed)) < 1e-14);
    REQUIRE(relative_error(state_of(steady), state_of(f)) < 1e-14);

    const auto changed = collide(law, f, beta, speed, old_speed);
    REQUIRE(relative_error(changed, unlimited_collision<D>(f, beta, speed, old_speed)) < 1e-14);
    REQUIRE(relative_error(state_of(changed), state_of(f)) < 1e-14);
  }
}

TEMPLATE_TEST_CASE_SIG("Rescaling multiplies the departure from equilibrium and keeps the state",
                       "[equilibrium]", ((int D), D), 1, 2, 3) {
  const Euler<D> law;
  test::Random random(20 + D);
  const auto f = test::wild_populations<D>(random);
  const auto w = state_of(f);
  const double speed = stable_speed(law, w);
  const auto resting = equilibrium(law, w, speed);
  const auto rescaled = rescale(law, f, 0.25, speed);
  CHECK(relative_error(4 * (rescaled - resting), f - resting) < 1e-14);
  CHECK(relative_error(state_of(rescaled), w) < 1e-14);
}

TEST_CASE("The limiter stops where a link has 1% of its equilibrium's density", "[limiter]") {
  // Unlimited, beta = 1 would turn the densities (-0.5, 1.5) into (1.5, -0.5).
  const Euler<1> law;
  auto f = equilibrium(law, law.conserved({1, {0}, 1}), 100);
  f[0][0] -= 1;
  f[1][0] += 1;
  const auto post = collide(law, f, 1, 100);
  CHECK(post[0][0] == Approx(0.995).epsilon(1e-12));
  CHECK(post[1][0] == Approx(0.005).epsilon(1e-12));
}

TEMPLATE_TEST_CASE_SIG("The limiter keeps every link admissible by one factor, and conserves",
                       "[limiter]", ((int D), D), 1, 2, 3) {
  const Euler<D> law;
  test::Random random(30 + D);
  int limited = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const auto f = test::wild_populations<D>(random);
    const auto w = state_of(f);
    const double speed = stable_speed(law, w);
    const double old_speed = speed * random.among({1.0, 0.7, 1.5});
    const double beta = random.uniform(0.6, 1);
    const auto post = collide(law, f, beta, speed, old_speed);
    REQUIRE(relative_error(state_of(post), w) < 1e-14);

    const auto resting = equilibrium(law, w, speed);
    for (int link = 0; link < f.size; ++link) {
      for (int k = 0; k < 2; ++k) {
        REQUIRE(law.positives(post[link])[k] > 0.00999 * law.positives(resting[link])[k]);
      }
    }
    const auto wanted = unlimited_collision<D>(f, beta, speed, old_speed) - resting;
    const double factor = test::magnitude(post - resting) / test::magnitude(wanted);
    REQUIRE(factor < 1 + 1e-12);
    REQUIRE(relative_error(post, resting + factor * wanted) < 1e-13);
    limited += factor < 0.99 ? 1 : 0;
  }
  CHECK(limited > trials / 10);
}

TEMPLATE_TEST_CASE_SIG("A collision stays admissible when the flow has outrun the links",
                       "[limiter]", ((int D), D), 1, 2, 3) {
  const Euler<D> law;
  test::Random random(40 + D);
  const auto admissible = [&](const Populations<Euler<D>>& f) {
    return std::ranges::all_of(f, [&](const auto& w) { return test::is_positive(law, w); });
  };
  for (int trial = 0; trial < trials; ++trial) {
    const auto f = test::wild_populations<D>(random);
    const auto w = state_of(f);
    const double speed = law.wave_speed(w) * random.uniform(0.05, 0.2);
    REQUIRE_FALSE(admissible(equilibrium(law, w, speed)));
    const auto post = collide(law, f, random.uniform(0.5, 1), speed);
    REQUIRE(admissible(post));
    REQUIRE(relative_error(state_of(post), w) < 1e-13);
  }
}

TEST_CASE("A collision keeps a passive scalar's total, and its fraction within [0, 1]",
          "[limiter]") {
  using Law = Euler<1, IdealGas, double, 1>;
  const Law law;
  test::Random random(50);
  for (int trial = 0; trial < trials; ++trial) {
    Populations<Law> f{};
    for (int link = 0; link < Lattice<1>::links; ++link) {
      const Primitive<1> gas = random.gas<1>(0.5, 1);
      f[link] = law.conserved({gas.density, gas.velocity, gas.pressure, {1.0 * link}});
    }
    const auto post = collide(law, f, random.uniform(0.5, 1), stable_speed(law, state_of(f)));
    REQUIRE(relative_error(state_of(post), state_of(f)) < 1e-14);
    for (const State<Law>& w : post) {
      REQUIRE(std::abs(w[Law::scalar] / w[Law::density] - 0.5) < 0.5 + 1e-12);
    }
  }
}

TEMPLATE_TEST_CASE_SIG("Each lane of a pack collides as it would alone", "[collide]", ((int D), D),
                       1, 2, 3) {
  using Law = Euler<D>;
  constexpr int lanes = Pack<double>::size;
  constexpr double speed = 40 * D;
  const Law law;
  test::Random random(60 + D);
  for (int trial = 0; trial < 30; ++trial) {
    Populations<Law, Pack<double>> packed{};
    Pack<double> beta = 0;
    std::vector<Populations<Law>> alone;
    for (int lane = 0; lane < lanes; ++lane) {
      // Lanes that need the limiter lie beside lanes that do not.
      const auto f = random.one_in(2)
                         ? test::wild_populations<D>(random)
                         : near_equilibrium<D>(random, law.conserved(random.gas<D>(1, 1)), speed);
      for (int link = 0; link < f.size; ++link) {
        for (int k = 0; k < Law::components; ++k) {
          packed[link][k].lanes[lane] = f[link][k];
        }
      }
      beta.lanes[lane] = random.uniform(0.5, 1);
      alone.push_back(collide(law, f, beta[lane], 1.1 * speed, speed));
    }
    const auto post = collide(law, packed, beta, 1.1 * speed, speed);
    for (int lane = 0; lane < lanes; ++lane) {
      Populations<Law> found{};
      for (int link = 0; link < found.size; ++link) {
        found[link] = detail::lane_of(post[link], lane);
      }
      // Not bit for bit: the compiler may fuse other products in the two forms.
      REQUIRE(relative_error(found, alone[lane]) < 1e-12);
    }
  }
}
