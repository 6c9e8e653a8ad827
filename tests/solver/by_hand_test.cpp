#include <algorithm>
#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/solvers.hpp"

// The example itself, so that no copy of it can go stale.
#define main by_hand_main              // NOLINT(readability-identifier-naming)
#include "../../examples/by_hand.cpp"  // NOLINT(bugprone-suspicious-include)
#undef main

namespace {

/// No tagger can ask for a given mesh at a given step, so this calls the solver's own regrid.
void follow_mesh(const TwoLevels& tube, Solver<Law, ratio>& solver) {
  detail::RefinedCells<1> refined_cells(2);
  refined_cells[0] = detail::Region<1>(Box<1>{{static_cast<int>(tube.coarse.size())}, {cells}});
  detail::regrid<ratio>(detail::run_of(solver), refined_cells);
}

double largest_difference(const TwoLevels& tube, const Solver<Law, ratio>& solver) {
  Cells by_hand = tube.coarse;
  by_hand.insert(by_hand.end(), tube.fine.begin(), tube.fine.end());
  const auto leaves = test::leaves(solver);
  REQUIRE(leaves.size() == by_hand.size());
  double largest = 0;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    largest = std::max(norm(leaves[i].state - state_of(by_hand[i])), largest);
  }
  return largest;
}

}  // namespace

TEST_CASE("the operators composed by hand agree with the solver to roundoff") {
  auto setup = test::unit_setup<Law>(cells, 2);
  setup.initial = [](Point<1> x) {
    return x[0] < 0.5 ? Primitive<1>{1, {0}, 1} : Primitive<1>{0.125, {0}, 0.1};
  };
  setup.refinement.regions = {{1, {0.5}, {1}}};
  setup.refinement.adaptive = false;
  setup.relaxation = beta;
  setup.max_time_step = 1 / (cells * link_speed);
  Solver<Law, ratio> solver(setup);
  TwoLevels tube;

  const auto advance_both = [&](int steps) {
    follow_mesh(tube, solver);
    for (int step = 0; step < steps; ++step) {
      tube.step();
      solver.step();
    }
    CHECK(solver.link_speed() == Approx(link_speed));
    CHECK(largest_difference(tube, solver) < 1e-13);
  };
  advance_both(40);
  tube.refine(10);
  advance_both(40);
  tube.coarsen(25);
  advance_both(40);
  advance_both(300);  // until waves have left at both ends
}
