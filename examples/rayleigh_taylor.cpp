// The Rayleigh-Taylor instability: in a closed box, heavy gas falls into light gas.
#include <cmath>
#include <numbers>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

constexpr double gravity = 1;
constexpr double width = 0.25;
constexpr double wavenumber = 2 * std::numbers::pi / width;

/// Two layers in hydrostatic balance, stirred by the growing mode of linear theory.
vlbm::Primitive<2> layers(vlbm::Point<2> x, double amplitude) {
  const bool above = x[1] > 0;
  const double density = above ? 2 : 1;
  const double speed = amplitude * std::exp(-wavenumber * std::abs(x[1]));
  return {density,
          {(above ? -speed : speed) * std::sin(wavenumber * x[0]),
           -speed * std::cos(wavenumber * x[0])},
          2 - density * gravity * x[1]};
}

void report(const examples::AnySolver<Law>& solver, examples::Summary& summary) {
  const Law law = solver.law();
  const auto add_mean = [&](const char* name, const auto& quantity) {
    summary.add(name, examples::mean_over_leaves(solver, quantity));
  };
  add_mean("kinetic_energy", [&](const vlbm::Cell<Law>& cell) {
    return 0.5 * cell.state[Law::density] * std::pow(norm(law.velocity(cell.state)), 2);
  });
  add_mean("energy_with_potential", [](const vlbm::Cell<Law>& cell) {
    return cell.state[Law::energy] + cell.state[Law::density] * gravity * cell.centre[1];
  });
}

void rayleigh_taylor(examples::CommandLine& command_line) {
  double amplitude = 0.03;
  command_line.add("--amplitude", amplitude, "the interface's speed at the start");
  const examples::Options options =
      command_line.parse({.cells = 32, .levels = 3, .adaptive = true, .end = 2});

  const vlbm::Setup<Law> setup{
      .law = {.gas = {.gamma = 5.0 / 3}},
      .domain = {{-width / 2, -0.5}, {width / 2, 0.5}, {options.cells, 4 * options.cells}},
      .boundaries = vlbm::Wall{},
      .initial = [=](vlbm::Point<2> x) { return layers(x, amplitude); },
      .source = vlbm::Gravity<2>{{0, -gravity}}};
  examples::run<Law>({.setup = setup, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "The Rayleigh-Taylor instability", rayleigh_taylor);
}
