// A host reads and changes the state between steps.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Law = Euler<2>;

State<Law> marked(const Point<2>& x) { return {4 + x[0], x[1], 0, 100}; }

/// Cells of 1/4 on [-1, 1] x [2, 3], and of 1/8 on [0, 1/2] x [2, 5/2]. States tell their position.
Setup<Law> marked_setup() {
  auto setup = test::unit_setup<Law>(1, 2);
  setup.domain = {{-1, 2}, {1, 3}, {8, 4}};
  setup.initial = &marked;
  setup.refinement.regions = {{1, {0, 2}, {0.5, 2.5}}};
  setup.refinement.adaptive = false;
  setup.block_edge = 2;
  return setup;
}

void fill(Solver<Law>& solver, const Primitive<2>& state) {
  solver.modify_cells([&](Cell<Law>& cell) { cell.state = solver.law().conserved(state); });
}

}  // namespace

TEST_CASE("Structured bindings name the members that 0.1.0 had", "[access]") {
  Cell<Euler<1>> cell{1, {0.25}, 0.5, {1, 2, 3}};
  auto& [level, centre, width, state] = cell;
  state[2] = level + centre[0] + width;
  CHECK(cell.state[2] == 1.75);
  auto [updates, repeated, outrun, seconds, regridding] = Statistics{1, 2, 3, 4.5, 5.5, 6};
  CHECK(updates + repeated + outrun == 6);
  CHECK(seconds + regridding == 10);
}

TEST_CASE("Patches show every leaf once, with its geometry", "[access]") {
  const Solver solver(marked_setup());
  std::vector<std::int64_t> counts(2);
  solver.for_each_patch([&](const Patch<Law>& patch) {
    counts[patch.level()] += patch.box().size();
    CHECK(patch.cell_width() == (patch.level() == 0 ? 0.25 : 0.125));
    for_each_index(patch.box(), [&](const Index<2>& cell) {
      const auto i = patch.box().place(cell);
      const Point<2> centre{-1 + (cell[0] + 0.5) * patch.cell_width(),
                            2 + (cell[1] + 0.5) * patch.cell_width()};
      CHECK(patch.centre(i) == centre);
      CHECK(patch.cell(i).volume() == patch.cell_width() * patch.cell_width());
      CHECK(patch.states()[i] == marked(centre));
      CHECK(patch.matrix()(Law::momentum, i) == centre[1]);
    });
  });
  CHECK(counts == std::vector<std::int64_t>{28, 16});
  CHECK(counts == solver.cell_counts());
}

TEST_CASE("A point is sampled in the leaf that holds it", "[access]") {
  const Solver solver(marked_setup());
  const auto [point, centre, level] = GENERATE(table<Point<2>, Point<2>, int>({
      {{-0.3, 2.6}, {-0.375, 2.625}, 0},
      {{0.3, 2.1}, {0.3125, 2.0625}, 1},
      {{0, 2.25}, {0.0625, 2.3125}, 1},  // a face belongs to the cell above
      {{-1, 2}, {-0.875, 2.125}, 0},
      {{1, 3}, {0.875, 2.875}, 0},
  }));
  const Cell<Law> cell = solver.sample(point);
  CHECK(cell.level == level);
  CHECK(cell.centre == centre);
  CHECK(cell.state == marked(centre));
}

TEST_CASE("A line is sampled in order, from end to end", "[access]") {
  const Solver solver(marked_setup());
  std::vector<double> places;
  for (const Cell<Law>& cell : solver.sample_line({0.8, 2.1}, {-0.4, 2.1}, 5)) {
    places.push_back(cell.centre[0]);
  }
  CHECK(places == std::vector{0.875, 0.625, 0.1875, -0.125, -0.375});
}

TEST_CASE("Samples outside the domain are refused", "[access]") {
  const Solver solver(marked_setup());
  CHECK_THROWS_WITH(solver.sample({1.5, 2}), ContainsSubstring("(1.5, 2) is outside"));
  CHECK_THROWS_AS(solver.sample({0, NAN}), Error);
  CHECK_THROWS_AS(solver.sample_line({0, 2}, {0, 4}, 10), Error);
  CHECK_THROWS_AS(solver.sample_line({0, 2}, {0, 3}, 1), Error);
}

TEST_CASE("A state that is set before the first step acts as an initial one", "[access]") {
  const test::Blast<2> blast{.centre = {0, 2.4}, .radius = 0.4};
  auto setup = marked_setup();
  Solver modified(setup);
  modified.modify_patches([&](Patch<Law>& patch) {
    for (std::size_t i = 0; i < patch.states().size(); ++i) {
      patch.states()[i] = setup.law.conserved(blast(patch.centre(i)));
    }
  });
  modified.advance_to(0.3);
  setup.initial = blast;
  CHECK(test::same_bits(modified, test::run_to(setup, 0.3)));
}

TEST_CASE("A state that is set in mid-run reads back, however far from the old one", "[access]") {
  auto solver = test::run_to(test::Blast<2>{}.setup(12, 2), 0.05);
  const double scale = GENERATE(1e-20, 1e-8, 1.0, 1e20);
  CAPTURE(scale);
  fill(solver, {scale, {1, 0}, 2 * scale});
  double error = 0;
  solver.for_each_cell([&](const Cell<Law>& cell) {
    error = max(error, std::abs(solver.law().pressure(cell.state) / (2 * scale) - 1));
  });
  CHECK(error < 1e-13);
  const auto start = solver.totals();
  test::take_steps(solver, 5);
  CHECK(test::is_positive(solver));
  CHECK(std::abs(solver.totals()[0] / start[0] - 1) < 1e-14);
}

TEST_CASE("The link speed follows a change at once", "[access]") {
  auto solver = test::run_to(test::Vortex{}.setup(16), 0.2);
  fill(solver, {1.4, {0, 89}, 1});
  solver.step();
  CHECK(solver.link_speed() == Approx((1 + 90) / 0.9));
}

TEST_CASE("A change that is empty, refused or abandoned leaves the run as it was", "[access]") {
  const auto setup = test::Blast<2>{}.setup(12, 2);
  auto solver = test::run_to(setup, 0.05);
  solver.modify_patches([](Patch<Law>& patch) { patch.matrix() *= 1; });
  const auto spoil_fine_cells = [](Patch<Law>& patch) {
    patch.matrix().row(Law::energy) *= patch.level() == 0 ? 2 : -1;
  };
  CHECK_THROWS_WITH(solver.modify_patches(spoil_fine_cells),
                    ContainsSubstring("level 1") && ContainsSubstring("nothing was changed"));
  const auto give_up = [](Patch<Law>& patch) {
    patch.matrix() *= patch.level() == 0 ? 2 : throw std::logic_error("enough");
  };
  CHECK_THROWS_AS(solver.modify_patches(give_up), std::logic_error);

  auto untouched = test::run_to(setup, 0.05);
  solver.advance_to(0.1);
  untouched.advance_to(0.1);
  CHECK(test::same_bits(solver, untouched));
}

TEST_CASE("Observers see every step, in their order, and change no bit", "[access]") {
  const auto setup = test::Blast<2>{}.setup(16, 3);
  Solver watched(setup);
  const auto start = watched.totals();
  std::vector<std::int64_t> calls;
  watched.observe([&](const Solver<Law>& now) { calls.push_back(now.steps()); });
  watched.observe([&](const Solver<Law>& now) {
    calls.push_back(-now.steps());
    CHECK(test::drift(now, start) <= 1e-14);
  });
  watched.advance_to(0.1);
  std::vector<std::int64_t> expected;
  for (std::int64_t step = 1; step <= watched.steps(); ++step) {
    expected.insert(expected.end(), {step, -step});
  }
  CHECK(calls == expected);
  CHECK(test::same_bits(watched, test::run_to(setup, 0.1)));
  CHECK_THROWS_AS(watched.observe(nullptr), Error);
}
