// What passes between levels: reconstruct and reflux across a face, split and merge in a regrid.
#include <algorithm>
#include <cmath>
#include <concepts>
#include <vector>

#include "lattice/populations.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "vlbm/amr/merge.hpp"
#include "vlbm/amr/reconstruct.hpp"
#include "vlbm/amr/reflux.hpp"
#include "vlbm/amr/split.hpp"

using namespace vlbm;
using test::relative_error;

namespace {

constexpr int trials = 40;

/// A profile's values in all R^D parts, x fastest.
template <std::copyable Value, int D, int R>
std::vector<Value> parts_of(const Profile<Value, D, R>& profile) {
  std::vector<Value> parts;
  for_each_index(detail::cube<D>(R), [&](const Index<D>& at) { parts.push_back(profile(at)); });
  return parts;
}

/// The last axis of the parts is time.
template <int D, int R>
State<Euler<D>> refluxed(const std::vector<State<Euler<D>>>& parts) {
  const int per_substep = static_cast<int>(parts.size()) / R;
  Reflux<Euler<D>, R> reflux;
  for (int substep = 0; substep < R; ++substep) {
    reflux.add([&](const Index<D - 1>& offsets) {
      return parts[substep * per_substep + detail::cube<D - 1>(R).place(offsets)];
    });
  }
  return reflux.mean();
}

/// Link by link, which compiles much faster than all links at once.
template <int D, int R>
Populations<Euler<D>> merged(const std::vector<Populations<Euler<D>>>& children) {
  Populations<Euler<D>> parent{};
  for (int link = 0; link < parent.size; ++link) {
    for (int k = 0; k < Euler<D>::components; ++k) {
      parent[link][k] = merge<D, R>(
          [&](const Index<D>& at) { return children[detail::cube<D>(R).place(at)][link][k]; });
    }
  }
  return parent;
}

/// Linear data, gentle enough to need no limiting. Lengths are in coarse cells.
template <std::copyable Value, int D>
struct Ramp {
  Value centre;
  Vec<Value, D> gradient;

  [[nodiscard]] Value slope(int axis) const {
    return minmod_slope(centre - gradient[axis], centre, centre + gradient[axis]);
  }

  /// At the centres of the fine cells.
  [[nodiscard]] std::vector<Value> sampled(int ratio) const {
    std::vector<Value> values;
    for_each_index(detail::cube<D>(ratio), [&](const Index<D>& at) {
      values.push_back(centre);
      for (int axis = 0; axis < D; ++axis) {
        values.back() += ((at[axis] + 0.5) / ratio - 0.5) * gradient[axis];
      }
    });
    return values;
  }
};

template <int D>
Ramp<State<Euler<D>>, D> ramp_of_states(test::Random& random) {
  Ramp<State<Euler<D>>, D> ramp{Euler<D>{}.conserved(random.gas<D>(0.2, 0.5)), {}};
  for (int axis = 0; axis < D; ++axis) {
    for (int k = 0; k < Euler<D>::components; ++k) {
      ramp.gradient[axis][k] = random.uniform(-0.1, 0.1);
    }
  }
  return ramp;
}

template <int D>
Ramp<Populations<Euler<D>>, D> ramp_of_populations(test::Random& random) {
  Ramp<Populations<Euler<D>>, D> ramp{};
  for (int link = 0; link < 2 * D; ++link) {
    const auto states = ramp_of_states<D>(random);
    ramp.centre[link] = states.centre;
    for (int axis = 0; axis < D; ++axis) {
      ramp.gradient[axis][link] = states.gradient[axis];
    }
  }
  return ramp;
}

template <std::copyable Value>
bool agree(const std::vector<Value>& found, const std::vector<Value>& expected) {
  return std::ranges::equal(
      found, expected, [](const Value& a, const Value& b) { return relative_error(a, b) < 1e-14; });
}

}  // namespace

TEST_CASE("The minmod slope is the gentler difference, and zero at an extremum", "[slope]") {
  using Six = Vec<double, 6>;
  CHECK(minmod_slope(Six{1, 1, 9, 9, 1, 5}, Six{2, 6, 7, 3, 4, 2}, Six{7, 8, 1, 2, 2, 3}) ==
        Six{1, 2, -2, -1, 0, 0});
}

TEST_CASE("Reconstruction gives the values worked out on paper", "[reconstruct]") {
  // xi is -1/4, 1/4 for r = 2; -1/3, 0, 1/3 for r = 3; and -3/8, -1/8, 1/8, 3/8 for r = 4.
  CHECK(parts_of(reconstruct<1>(Euler<1>{}, {8, 4, 40}, {4, 8, 32})) ==
        std::vector<State<Euler<1>>>{{8, 4, 40}});
  CHECK(parts_of(reconstruct<2>(Euler<1>{}, {8, 4, 40}, {4, 8, 32})) ==
        std::vector<State<Euler<1>>>{{7, 5, 38}, {9, 3, 42}});

  const auto plane = reconstruct<3>(Euler<2>{}, {9, 0, 0, 30}, {6, 3, 0, 30}, {{{{6, 0, 3, -9}}}});
  CHECK(relative_error(plane({0, 0}), {6, 1, -1, 33}) < 1e-15);
  CHECK(relative_error(plane({2, 0}), {10, 1, 1, 27}) < 1e-15);
  CHECK(relative_error(plane({1, 2}), {10, -1, 0, 30}) < 1e-15);

  const auto space = reconstruct<4>(Euler<3>{}, {16, 0, 0, 0, 64}, {8, 0, 0, 8, 64},
                                    {{{{8, 8, 0, 0, 0}, {0, 0, 8, 0, 16}}}});
  CHECK(space({0, 1, 2}) == State<Euler<3>>{14, -3, -1, -1, 62});
  CHECK(space({2, 3, 0}) == State<Euler<3>>{14, 1, 3, 3, 70});
}

TEST_CASE("A slope too steep is cut to leave 1% of the density", "[reconstruct]") {
  // Unlimited, the density would be 1 -+ 2.
  const auto parts = parts_of(reconstruct<2>(Euler<1>{}, {1, 0, 1}, {9, 0, 1}));
  CHECK(agree(parts, {{1.99, 0, 1}, {0.01, 0, 1}}));
}

TEST_CASE("Reflux gives the values worked out on paper", "[reflux]") {
  CHECK(refluxed<1, 3>({{1, 2, 3}, {2, -8, 3}, {6, 0, 9}}) == State<Euler<1>>{3, -2, 5});
  CHECK(refluxed<2, 2>({{1, 0, 4, 8}, {2, 0, 0, 8}, {4, -4, 0, 8}, {9, 0, 2, 16}}) ==
        State<Euler<2>>{4, -1, 1.5, 10});
}

TEST_CASE("Split and merge give the values worked out on paper", "[split][merge]") {
  using Line = Populations<Euler<1>>;
  const Line parent{{{{8, 4, 40}, {16, 0, 24}}}};
  const Line slope{{{{4, -8, 0}, {-4, 0, 12}}}};
  CHECK(parts_of(split<2>(Euler<1>{}, parent, {{slope}})) ==
        std::vector<Line>{{{{{7, 6, 40}, {17, 0, 21}}}}, {{{{9, 2, 40}, {15, 0, 27}}}}});

  using Plane = Populations<Euler<2>>;
  const auto children = split<4>(Euler<2>{}, Plane::filled({16, 0, 0, 64}),
                                 {{Plane::filled({8, 8, 0, 0}), Plane::filled({-16, 0, 8, 8})}});
  CHECK(children({0, 2}) == Plane::filled({11, -3, 1, 65}));
  CHECK(children({3, 0}) == Plane::filled({25, 3, -3, 61}));

  // Bits that do not overlap show that each child is counted once.
  CHECK(merge<1, 4>([](Index<1> at) { return std::exp2(at[0]); }) == 15.0 / 4);
  CHECK(merge<2, 3>([](Index<2> at) { return std::exp2(at[0] + 3 * at[1]); }) == 511.0 / 9);
  CHECK(merge<3, 2>([](Index<3> at) { return std::exp2(at[0] + 2 * at[1] + 4 * at[2]); }) ==
        255.0 / 8);
  CHECK(merge<1, 2>([&](Index<1> at) { return at[0] == 0 ? parent : slope; }) ==
        Line{{{{6, -2, 20}, {6, 0, 18}}}});
}

TEMPLATE_TEST_CASE_SIG("Transfers across a face", "[reconstruct][reflux]", ((int D, int R), D, R),
                       (1, 1), (1, 2), (1, 3), (1, 4), (2, 1), (2, 2), (2, 3), (2, 4), (3, 1),
                       (3, 2), (3, 3), (3, 4)) {
  using Law = Euler<D>;
  using Slopes = Vec<State<Law>, D - 1>;
  test::Random random(10 * D + R);
  const auto reconstructed = [](const State<Law>& g, const State<Law>& g_old,
                                const Slopes& slopes) {
    return parts_of(reconstruct<R>(Law{}, g, g_old, slopes));
  };

  SECTION("are exact on data that is linear along the face and in time") {
    const auto ramp = ramp_of_states<D>(random);
    Slopes slopes{};
    for (int axis = 0; axis + 1 < D; ++axis) {
      slopes[axis] = ramp.slope(axis);
    }
    const auto exact = ramp.sampled(R);
    CHECK(agree(reconstructed(ramp.centre, ramp.centre - ramp.gradient[D - 1], slopes), exact));
    CHECK(relative_error(refluxed<D, R>(exact), ramp.centre) < 1e-14);
  }

  SECTION("keep the mean and stay admissible, however steep the data") {
    const auto gas = [&] { return Law{}.conserved(random.gas<D>(2, 2)); };
    for (int trial = 0; trial < trials; ++trial) {
      const State<Law> g = gas();
      Slopes slopes{};
      for (int axis = 0; axis + 1 < D; ++axis) {
        slopes[axis] = gas() - g;
      }
      const auto parts = reconstructed(g, gas(), slopes);
      REQUIRE(std::ranges::all_of(parts, [](auto& w) { return test::is_positive(Law{}, w); }));
      REQUIRE(relative_error(refluxed<D, R>(parts), g) < 1e-14);
    }
  }
}

TEMPLATE_TEST_CASE_SIG("Transfers in a regrid", "[split][merge]", ((int D, int R), D, R), (1, 1),
                       (1, 2), (1, 3), (1, 4), (2, 1), (2, 2), (2, 3), (2, 4), (3, 1), (3, 2),
                       (3, 3), (3, 4)) {
  using Law = Euler<D>;
  test::Random random(10 * D + R);
  Vec<Populations<Law>, D> slopes{};

  SECTION("are exact on linear data") {
    const auto ramp = ramp_of_populations<D>(random);
    for (int axis = 0; axis < D; ++axis) {
      slopes[axis] = ramp.slope(axis);
    }
    const auto exact = ramp.sampled(R);
    CHECK(agree(parts_of(split<R>(Law{}, ramp.centre, slopes)), exact));
    CHECK(relative_error(merged<D, R>(exact), ramp.centre) < 1e-14);
  }

  SECTION("make admissible children that merge into the parent, however steep the data") {
    for (int trial = 0; trial < trials; ++trial) {
      const auto parent = test::wild_populations<D>(random);
      for (int axis = 0; axis < D; ++axis) {
        slopes[axis] = 4 * (test::wild_populations<D>(random) - parent);
      }
      const auto children = parts_of(split<R>(Law{}, parent, slopes));
      REQUIRE(std::ranges::all_of(children,
                                  [](auto& f) { return test::is_positive(Law{}, state_of(f)); }));
      REQUIRE(relative_error(merged<D, R>(children), parent) < 1e-14);
    }
  }
}
