// The Mach 3 wind tunnel with a step, of Emery and of Woodward and Colella. The step is an
// obstacle.
#include <algorithm>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

constexpr vlbm::Primitive<2> wind{1.4, {3, 0}, 1};

bool in_step(vlbm::Point<2> x) { return x[0] > 0.6 && x[1] < 0.2; }

/// Behind a normal shock at Mach 3, gas that comes to rest has 12.06 times the wind's pressure.
void report(const examples::AnySolver<Law>& solver, examples::Summary& summary) {
  const auto floor = solver.sample_line({0, 0}, {0.59, 0}, 591);
  const auto pressure = [&](const auto& cell) { return solver.law().pressure(cell.state); };
  const double stagnation = pressure(floor.back());
  const auto shock = std::ranges::find_if(
      floor, [&](const auto& cell) { return pressure(cell) >= stagnation / 2; });
  summary.add("stagnation_pressure", stagnation);
  summary.add("bow_shock_x", shock->centre[0]);
}

void forward_step(examples::CommandLine& command_line) {
  const examples::Options options =
      command_line.parse({.cells = 40, .levels = 3, .adaptive = true, .end = 4});

  vlbm::Setup<Law> setup{.domain = {{0, 0}, {3, 1}, {3 * options.cells, options.cells}},
                         .boundaries = vlbm::Wall{},
                         .initial = wind,
                         .obstacle = {.contains = in_step}};
  setup.boundaries.lower[0] = wind;
  setup.boundaries.upper[0] = vlbm::Outflow{};
  examples::run<Law>({.setup = setup, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A Mach 3 wind tunnel with a step", forward_step);
}
