// What the initial state holds reaches the mesh, however small it is.
#include <algorithm>
#include <cmath>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

/// A cube of eight finest cells along each axis, that holds a unit of energy beyond the
/// background's.
template <int D>
Setup<Euler<D>> charge(int cells, int levels) {
  auto setup = test::unit_setup<Euler<D>>(cells, levels);
  const double edge = 8.0 / (cells << (levels - 1));
  setup.initial = [edge](Point<D> x) {
    const bool inside = std::all_of(x.begin(), x.end(),
                                    [&](double along) { return std::abs(along - 0.5) < edge / 2; });
    return Primitive<D>{1, {}, inside ? 1 + 0.4 / std::pow(edge, D) : 1};
  };
  return setup;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("A charge between the coarsest centres is found", "[initial]", ((int D), D),
                       1, 2, 3) {
  const Solver solver(charge<D>(D == 3 ? 2 : 8, 5));
  CHECK(solver.totals()[D + 1] == Approx(3.5).epsilon(1e-12));
  CHECK(solver.sample(Point<D>::filled(0.5)).level == 4);
}

TEST_CASE("A charge too small for the search is found from a seed", "[initial]") {
  auto setup = charge<2>(8, 13);
  setup.refinement.buffer = 2;
  CHECK(Solver(setup).totals()[3] == Approx(2.5));
  setup.refinement.seeds = {{0.5, 0.5}};
  CHECK(Solver(setup).totals()[3] == Approx(3.5).epsilon(1e-12));
  setup.refinement.seeds = {{0.5, 2}};
  CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("seed at (0.5, 2)"));
}

TEST_CASE("A smooth slope is no small feature", "[initial]") {
  auto setup = test::unit_setup<Euler<2>>(16, 3);
  setup.initial = [](Point<2> x) { return Primitive<2>{1 + 0.01 * x[0], {0.01 * x[1], 0}, 1}; };
  // The default tagger would refine where the slope meets the sides.
  setup.refinement.tagger = CurvatureTagger{100};
  CHECK(Solver(setup).size() == 1);
}

TEST_CASE("Cell averages integrate a polynomial exactly", "[initial]") {
  auto setup = test::unit_setup<Euler<2>>(3);
  setup.initial = CellAverages{[](Point<2> x) {
    return Primitive<2>{1 + std::pow(x[0], 7) * x[1] * x[1], {}, 1};
  }};
  CHECK(Solver(setup).totals()[0] == Approx(1 + 1.0 / 24).epsilon(1e-14));
}

TEST_CASE("A state whose flux a float cannot hold is refused, with the remedy", "[initial]") {
  using Law = Euler<1, IdealGas, float>;
  const auto check = [](double pressure) {
    detail::require_float_range(Law{}, Law{}.conserved({1e9, {0}, pressure}), {0});
  };
  CHECK_NOTHROW(check(1e26));
  CHECK_THROWS_WITH(check(1e29),
                    ContainsSubstring("float holds") && ContainsSubstring("use double"));
}
