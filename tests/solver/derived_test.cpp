// A law or a tagger that is derived from ours loses nothing, and what it replaces is heeded.
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

using namespace vlbm;

namespace {

/// It is water, whose stiffness the collision must know of.
struct NamedLaw : Euler<1, StiffenedGas> {
  const char* name = "water";
};

/// Its waves are half as fast as the gas's.
struct SlowLaw : Euler<1> {
  template <Number T>
  [[nodiscard]] Vec<T, 3> flux(const Vec<T, 3>& w, int axis) const {
    return 0.5 * Euler<1>::flux(w, axis);
  }
};

struct NamedTagger : CurvatureTagger {};

/// It asks ours only for what it does not tag itself.
struct WrappingTagger : CurvatureTagger {
  [[nodiscard]] auto indicator(const auto& law, const auto& cells) const {
    return select(cells()[0] > 100, 1, CurvatureTagger::indicator(law, cells));
  }
};

}  // namespace

TEST_CASE("A derived law has the gas's own collision", "[derived]") {
  const Euler<1, StiffenedGas> water;
  const auto w = water.conserved({1000, {300}, 1e5});
  const Populations<NamedLaw> neighbours{water.conserved({900, {310}, 2e5}),
                                         water.conserved({1200, {250}, 3e7})};
  const auto sent = limited_collide(NamedLaw{}, w, neighbours, 3000);
  const auto expected = limited_collide(water, w, neighbours, 3000);
  for (int link = 0; link < 2; ++link) {
    CHECK(norm(sent[link] - expected[link]) < 1e-13 * norm(expected[link]));
  }
}

TEST_CASE("A derived law takes features, and keeps a contact still under gravity", "[derived]") {
  STATIC_REQUIRE(std::constructible_from<Viscosity<NamedLaw>, double>);
  STATIC_REQUIRE(std::constructible_from<Bodies<NamedLaw>, Shape<1>>);
  STATIC_REQUIRE(std::constructible_from<Coordinates<NamedLaw>, Spherical>);
  Setup<NamedLaw> setup{.domain = {{0}, {100}, {50}},
                        .boundaries = Wall{},
                        .threads = 1,
                        .gravity = Gravity<1>{{-9.81}}};
  setup.initial = Atmosphere<NamedLaw>(setup, [](Point<1> x) {
    return Primitive<1>{x[0] < 40 ? 1030.0 : 800.0, {0}, 1e5};
  });
  const auto solver = test::run_to(setup, 0.2);
  CHECK(test::largest_over_leaves(solver, [](const auto& cell) {
          return std::abs(cell.state[1] / cell.state[0]);
        }) < 1e-10);
  CHECK(solver.sample({39}).state[0] == Approx(1030).epsilon(1e-10));
}

TEST_CASE("A derived law's own flux is the one that the collision takes", "[derived]") {
  STATIC_REQUIRE_FALSE(std::constructible_from<Viscosity<SlowLaw>, double>);
  const SlowLaw law;
  const auto w = law.conserved({1, {0.5}, 1});
  const auto sent = limited_collide(law, w, {w, w}, 4);
  CHECK(norm(4 * (sent[1] - sent[0]) - law.flux(w, 0)) < 1e-14);
}

TEST_CASE("A tagger built on the default one wants its mesh, under either collision", "[derived]") {
  const bool bgk = GENERATE(false, true);
  CAPTURE(bgk);
  auto setup = test::with_bgk(test::Vortex{}.setup(32, 2), bgk);
  setup.refinement.buffer = 0;
  setup.refinement.tile = {1, 1};
  const auto expected = Solver(setup).cell_counts();
  REQUIRE(expected[1] > 0);
  setup.refinement.tagger = NamedTagger{};
  CHECK(Solver(setup).cell_counts() == expected);
  setup.refinement.tagger = WrappingTagger{};
  CHECK(Solver(setup).cell_counts() == expected);
}
