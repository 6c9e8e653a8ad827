#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

/// A blast in a closed box, beside a ball and a slab whose faces lie on the edges of small blocks.
template <int D>
Setup<Euler<D>> blast_among_obstacles(int cells, int levels, int obstacle_level) {
  auto setup = test::unit_setup<Euler<D>>(cells, levels);
  setup.boundaries = Wall{};
  setup.initial = [](Point<D> x) {
    return Primitive<D>{1, {}, norm(x - Point<D>::filled(0.3)) < 0.15 ? 100.0 : 1.0};
  };
  const auto contains = [](Point<D> x) {
    return norm(x - Point<D>::filled(0.61)) < 0.17 ||
           (x[0] > 0.5 && x[0] < 0.75 && x[D - 1] < 0.25);
  };
  setup.obstacle = {contains, obstacle_level};
  setup.refinement.interval = 2;
  setup.refinement.buffer = 0;  // so that shocks meet level boundaries at the walls
  setup.refinement.tile = Index<D>::filled(1);
  setup.refinement.tagger = CurvatureTagger{0.1};
  return setup;
}

template <int D, int Ratio>
void check_closed_box(Setup<Euler<D>> setup, double end) {
  Solver<Euler<D>, Ratio> solver(setup);
  const auto start = solver.totals();
  const auto first_mesh = solver.cell_counts();
  solver.advance_to(end);
  CHECK(solver.cell_counts() != first_mesh);
  CHECK(solver.totals()[Euler<D>::density] == Approx(start[Euler<D>::density]).epsilon(1e-14));
  CHECK(solver.totals()[Euler<D>::energy] == Approx(start[Euler<D>::energy]).epsilon(1e-14));
  CHECK(test::drift(solver, start) <= 1e-14);
  CHECK(test::is_positive(solver));

  setup.block_edge = 4 * Ratio;
  setup.threads = 3;
  Solver<Euler<D>, Ratio> divided(setup);
  divided.advance_to(end);
  CHECK(test::same_bits(solver, divided));
}

}  // namespace

TEST_CASE("obstacles keep mass and energy, and the same bits for any blocks and threads") {
  const int level = GENERATE(0, 1, 2);
  CAPTURE(level);
  check_closed_box<1, 2>(blast_among_obstacles<1>(32, 3, level), 0.1);
  check_closed_box<2, 2>(blast_among_obstacles<2>(16, 3, level), 0.1);
  check_closed_box<2, 3>(blast_among_obstacles<2>(16, 2, level / 2), 0.1);
  check_closed_box<3, 2>(blast_among_obstacles<3>(12, 2, level / 2), 0.06);
}

TEST_CASE("an obstacle may cross a periodic seam, and be scattered cell by cell") {
  auto setup = blast_among_obstacles<2>(16, 3, GENERATE(0, 1, 2));
  setup.boundaries = Periodic{};
  setup.obstacle.contains = [](Point<2> x) {
    const bool in_gravel = x[0] > 0.55 && x[1] > 0.5 && std::sin(1e4 * x[0] * x[1]) > 0.3;
    return in_gravel || (x[0] < 0.1 && x[1] < 0.33);
  };
  check_closed_box<2, 2>(setup, 0.1);
}

TEST_CASE("an obstacle's face acts as a wall of the domain does") {
  auto setup = blast_among_obstacles<2>(32, 2, 0);
  setup.relaxation = 0.8;
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, {0.25, 0.25}, {0.5, 0.5}}};
  setup.obstacle.contains = [](Point<2> x) { return x[0] > 0.5; };
  Solver half_solid(setup);
  setup.obstacle = {};
  setup.domain = {{0, 0}, {0.5, 1}, {16, 32}};
  Solver half_domain(setup);
  half_solid.advance_to(0.1);
  half_domain.advance_to(0.1);
  CHECK(test::same_bits(half_solid, half_domain));
}

TEST_CASE("gas at rest stays at rest round an obstacle, which refines only its outline") {
  const int level = GENERATE(0, 1, 2);
  auto setup = test::unit_setup<Euler<2>>(32, 3);
  setup.initial = Primitive<2>{1, {}, 1};
  setup.obstacle = {[](Point<2> x) { return norm(x - Point<2>{0.5, 0.5}) < 0.2; }, level};
  Solver solver(setup);
  solver.advance_to(0.2);
  double fastest = 0;
  solver.for_each_cell([&](const Cell<Euler<2>>& cell) {
    fastest = std::max(fastest, norm(solver.law().velocity(cell.state)));
  });
  CHECK(fastest < 1e-14);
  CHECK(solver.sample({0.5, 0.72}).level == level);
  CHECK(solver.sample({0.02, 0.02}).level == 0);

  int fluid_cells = 0;
  const int cells = 32 << level;
  for_each_index(Box<2>{{0, 0}, {cells, cells}}, [&](Index<2> cell) {
    fluid_cells += !setup.obstacle.contains({(cell[0] + 0.5) / cells, (cell[1] + 0.5) / cells});
  });
  CHECK(solver.totals()[0] * cells * cells == Approx(fluid_cells).epsilon(1e-14));
}

TEST_CASE("nothing is felt through a plate one cell thick") {
  auto setup = blast_among_obstacles<2>(16, 3, GENERATE(0, 2));
  const double thickness = 1.0 / (16 << setup.obstacle.level.value_or(0));
  setup.obstacle.contains = [=](Point<2> x) { return x[0] > 0.5 && x[0] < 0.5 + thickness; };
  Solver solver(setup);
  solver.advance_to(0.1);
  double disturbance = 0;
  solver.for_each_cell([&](const Cell<Euler<2>>& cell) {
    const double change = std::abs(solver.law().pressure(cell.state) - 1);
    disturbance = std::max(disturbance, cell.centre[0] > 0.5 ? change : 0);
  });
  CHECK(solver.law().pressure(solver.sample({0.49, 0.3}).state) > 2);
  CHECK(disturbance < 1e-13);
}

TEST_CASE("mistakes with obstacles are errors") {
  auto setup = blast_among_obstacles<2>(8, 2, 0);
  CHECK_THROWS_WITH(Solver(setup).sample({0.6, 0.6}), ContainsSubstring("inside the obstacle"));
  setup.obstacle.level = 2;
  CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("level is 2"));
  setup.obstacle = {[](Point<2> /*x*/) { return true; }};
  CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("all 256 cells"));  // of the finest level
  setup.obstacle = {[](Point<2> /*x*/) -> bool { throw std::domain_error("no shape"); }};
  CHECK_THROWS_AS(Solver(setup), std::domain_error);
}
