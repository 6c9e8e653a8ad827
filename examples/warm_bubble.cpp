// A bubble of air, 2 K too warm, rises through a neutral atmosphere and rolls up. It is the dry
// case of Bryan and Fritsch (Mon. Weather Rev. 130, 2002), in SI units.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

constexpr double gravity = 9.81;
constexpr double gas_constant = 287;
constexpr double ground_pressure = 1e5;
constexpr double ground_temperature = 300;

vlbm::Primitive<2> air(vlbm::Point<2> x) {
  const double distance = std::min(norm(x - vlbm::Point<2>{0, 2e3}) / 2e3, 1.0);
  const double warmth = 2 * std::pow(std::cos(std::numbers::pi * distance / 2), 2);
  const double cooling = 1 - gravity * x[1] / (3.5 * gas_constant * ground_temperature);
  const double pressure = ground_pressure * std::pow(cooling, 3.5);
  return {pressure / (gas_constant * (ground_temperature + warmth) * cooling), {}, pressure};
}

/// Of the potential temperature, over that of the atmosphere.
double excess(const vlbm::Cell<Law>& cell) {
  const double pressure = Law{}.pressure(cell.state);
  const double temperature = pressure / (gas_constant * cell.state[Law::density]);
  return temperature * std::pow(ground_pressure / pressure, 1 / 3.5) - ground_temperature;
}

void report(const examples::AnySolver<Law>& solver, examples::Summary& summary) {
  const auto add_largest = [&](const char* name, const auto& quantity) {
    summary.add(name, examples::largest_over_leaves(solver, quantity));
  };
  add_largest("top", [](const auto& cell) { return excess(cell) > 0.25 ? cell.centre[1] : 0; });
  add_largest("warmest", excess);
  add_largest("false_cooling", [](const auto& cell) { return -excess(cell); });
  add_largest("false_heating_at_walls", [](const auto& cell) {
    return std::abs(cell.centre[1] - 5e3) > 5e3 - cell.width ? excess(cell) : 0;
  });
}

void warm_bubble(examples::CommandLine& command_line) {
  const examples::Options options = command_line.parse({.cells = 40, .levels = 2, .end = 1000});
  const vlbm::Setup<Law> setup{
      .domain = {{-1e4, 0}, {1e4, 1e4}, {2 * options.cells, options.cells}},
      .boundaries = vlbm::Wall{},
      .initial = air,
      .refinement = {.regions = {{examples::finest_level, {-4e3, 0}, {4e3, 9e3}}}},
      .source = vlbm::Gravity<2>{{0, -gravity}}};
  examples::run<Law>({.setup = setup, .report = report, .pictures = {{"warmth", excess}}}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A warm bubble in the atmosphere", warm_bubble);
}
