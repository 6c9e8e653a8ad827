// Exchanging x and y keeps every bit, provided that the compiler fuses no product into a sum.
#include <cstdint>
#include <set>
#include <vector>

#include "support/catch.hpp"
#include "support/leaves.hpp"
#include "support/symmetry.hpp"
#include "vlbm/physics/euler.hpp"
#include "vlbm/solver/solver.hpp"

using namespace vlbm;

TEST_CASE("A blast on the diagonal, with adaptive levels, mirrors across it bit for bit",
          "[symmetry]") {
  using Law = Euler<2>;
  const double centre = GENERATE(0.0, -0.27);
  const Boundary<Law> boundary = GENERATE(as<Boundary<Law>>{}, Wall{}, Periodic{}, Outflow{});
  CAPTURE(centre, detail::inner_of(boundary).periodic, detail::inner_of(boundary).constant.index());
  // Strong enough for the limiters, on a mesh that neither tiles nor blocks divide.
  const auto blast = [centre](Point<2> x) {
    const bool inside = norm(x - Point<2>::filled(centre)) < 0.1;
    return inside ? Primitive<2>{5, {}, 1e4} : Primitive<2>{1, {}, 1};
  };
  Solver<Law> solver({.domain = {{-0.5, -0.5}, {0.5, 0.5}, {27, 27}},
                      .boundaries = boundary,
                      .initial = blast,
                      .refinement = {.levels = 3, .interval = 2, .buffer = 1, .tile = {2, 2}},
                      .threads = 1,
                      .block_edge = 20});
  std::set<std::vector<std::int64_t>> meshes;
  for (int step = 0; step < 60; ++step) {
    solver.step();
    meshes.insert(solver.cell_counts());
    if (step % 10 == 9) {
      CAPTURE(step);
      const auto cells = test::leaves(solver);
      REQUIRE(test::same_bits(test::transposed(cells), cells));
      REQUIRE(test::same_bits(test::mirrored(cells, 0), cells) == (centre == 0));
    }
  }
  CHECK(meshes.size() > 5);
}
