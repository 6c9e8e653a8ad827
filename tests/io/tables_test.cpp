#include <algorithm>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/runs.hpp"
#include "support/catch.hpp"

namespace {

using namespace vlbm;
using namespace vlbm::test;
using Catch::Matchers::ContainsSubstring;

std::vector<double> numbers_in(const std::string& line) {
  std::vector<double> numbers;
  for (const std::string& word : split_at(',', line)) {
    numbers.push_back(std::stod(word));
  }
  return numbers;
}

TEST_CASE("A 1-D table has every leaf, from left to right, and reads back exactly") {
  using Law = Euler<1>;
  auto setup = drifting_blast<Law>(30, 4);
  setup.block_edge = 8;
  Solver<Law> solver(setup);
  take_steps(solver, 3);
  const ScratchFolder folder;
  write_csv(solver, folder / "plain.csv");
  write_csv(solver, folder / "more.csv", {{"energy", [](auto& cell) { return cell.state[2]; }}});
  CHECK(contents(folder / "plain.csv").starts_with("x,dx,density,velocity,pressure\n"));

  auto cells = leaves(solver);
  std::sort(cells.begin(), cells.end(), [](auto& a, auto& b) { return a.centre[0] < b.centre[0]; });
  const auto lines = split_at('\n', contents(folder / "more.csv"));
  REQUIRE(lines.size() == cells.size() + 1);
  CHECK(lines[0] == "x,dx,density,velocity,pressure,energy");
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::vector<double> row = numbers_in(lines[i + 1]);
    const Primitive<1> gas = solver.law().primitive(cells[i].state);
    CHECK(row.at(0) == cells[i].centre[0]);
    CHECK(row.at(1) == cells[i].width);
    CHECK(row.at(2) == gas.density);
    CHECK(row.at(3) == Approx(gas.velocity[0]).epsilon(1e-14));
    CHECK(row.at(4) == Approx(gas.pressure).epsilon(1e-14));
    CHECK(row.at(5) == cells[i].state[Law::energy]);
  }
}

TEST_CASE("A history has a row for each step, whatever happens to the run") {
  using Law = Euler<1>;
  const ScratchFolder folder;
  const auto path = folder / "history.csv";
  auto setup = drifting_blast<Law>(30, 2);
  Solver<Law> solver(setup);
  History history(path);
  history(solver);
  solver.observe(history);
  take_steps(solver, 3);
  write_checkpoint(solver, folder / "chk");
  take_steps(solver, 3);
  const std::string unbroken = contents(path);
  const auto lines = split_at('\n', unbroken);

  SECTION("Its numbers are the solver's") {
    REQUIRE(lines.size() == 8);
    CHECK(lines[0] == "step,time,density,xmom,eden,cells_0,cells_1");
    const auto totals = solver.totals();
    const auto counts = solver.cell_counts();
    CHECK(numbers_in(lines[7]) == std::vector<double>{6, solver.time(), totals[0], totals[1],
                                                      totals[2], static_cast<double>(counts[0]),
                                                      static_cast<double>(counts[1])});
  }
  SECTION("A restart writes over later rows, and over one that was cut short") {
    put(path, unbroken + "1");
    Solver<Law> restarted = read_checkpoint(setup, folder / "chk");
    restarted.observe(History(path));
    take_steps(restarted, 3);
    CHECK(contents(path) == unbroken);
  }
  SECTION("A restart with more levels adds a column") {
    setup.refinement.levels = 3;
    History{path}(read_checkpoint(setup, folder / "chk"));
    const auto now = split_at('\n', contents(path));
    CHECK(now == std::vector{lines[0] + ",cells_2", lines[1] + ",0", lines[2] + ",0",
                             lines[3] + ",0", lines[4] + ",0"});
  }
  SECTION("Rows with other columns are not thrown away by a restart") {
    put(path, "step,time,depth,cells_0\n1,1,1,1\n");
    CHECK_THROWS_WITH(History{path}(solver), ContainsSubstring("has the columns step,time,depth"));
  }
  SECTION("A new run with other columns starts a new table") {
    setup.refinement.levels = 1;
    Solver<Law> other(setup);
    other.observe(History(path, 2));
    take_steps(other, 5);
    const auto now = split_at('\n', contents(path));
    REQUIRE(now.size() == 3);
    CHECK(now[1].starts_with("2,"));
    CHECK(now[2].starts_with("4,"));
  }
  SECTION("An interval must be positive") {
    CHECK_THROWS_WITH(History(path, 0), ContainsSubstring("interval is 0"));
  }
}

TEST_CASE("Gauges read the pressure at their own heights, whatever the cells") {
  auto setup = unit_setup<Euler<1>>(8);
  setup.domain.upper = {1000};
  setup.initial = [](Point<1> x) { return Primitive<1>{1.2, {}, 1e5 - 12 * x[0]}; };
  Solver solver(setup);
  const ScratchFolder folder;
  Gauges<1> gauges(folder / "gauges.csv", {{0}, {260}}, 2);
  gauges(solver);
  solver.observe(gauges);
  take_steps(solver, 5);
  const auto lines = split_at('\n', contents(folder / "gauges.csv"));
  REQUIRE(lines.size() == 4);
  const auto names = split_at(',', lines[0]);
  const auto first = [&](const char* name) {
    return numbers_in(lines[1]).at(std::find(names.begin(), names.end(), name) - names.begin());
  };
  CHECK(first("gauge0_pressure") == Approx(1e5).epsilon(1e-14));
  CHECK(first("gauge1_pressure") == Approx(1e5 - 12 * 260).epsilon(1e-14));
  CHECK_THROWS_WITH(Gauges<1>(folder / "none.csv", {}), ContainsSubstring("no point"));
}

}  // namespace
