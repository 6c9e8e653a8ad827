// The viscous shock tube of Daru and Tenaud (Comput. Fluids 30, 2001). The shock comes back from
// the end wall, and lifts the boundary layer that it has left on the floor.
#include <algorithm>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

void report(const examples::AnySolver<Law>& solver, examples::Summary& summary) {
  const auto add_extreme = [&](const std::string& name, double from, double to, double sign) {
    const auto floor = solver.sample_line({from, 0}, {to, 0}, 4096);
    const auto cell = std::ranges::max(
        floor, {}, [=](const auto& one) { return sign * one.state[Law::density]; });
    summary.add(name, cell.state[Law::density]);
    summary.add(name + "_x", cell.centre[0]);
  };
  add_extreme("floor_minimum", 0.6, 0.7, -1);
  add_extreme("floor_maximum", 0.8, 0.9, 1);
}

void viscous_shock_tube(examples::CommandLine& command_line) {
  double reynolds = 200;
  command_line.add("--reynolds", reynolds, "one over the viscosity");
  const examples::Options options =
      command_line.parse({.cells = 64, .levels = 3, .adaptive = true, .end = 1});

  const vlbm::NoSlipWall<2> wall;
  const vlbm::Setup<Law> setup{.domain = {{0, 0}, {1, 0.5}, {2 * options.cells, options.cells}},
                               .boundaries = {{wall, wall}, {wall, vlbm::Wall{}}},
                               .initial =
                                   [](vlbm::Point<2> x) {
                                     const double density = x[0] < 0.5 ? 120 : 1.2;
                                     return Law::Primitive{density, {}, density / 1.4};
                                   },
                               .transport = {.viscosity = 1 / reynolds, .prandtl = 0.73}};
  examples::run<Law>({.setup = setup, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A shock tube with a boundary layer",
                               viscous_shock_tube);
}
