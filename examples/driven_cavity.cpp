// A lid slides over a square box of air at Mach 0.1 and a Reynolds number of 100, in SI units.
#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

constexpr double temperature = 288.15;
constexpr double density = 1.225;
constexpr double lid_speed = 34;
const double side = 100 * vlbm::Sutherland{}(temperature) / (density * lid_speed);

/// Heights and velocities on the upright middle line, over the side and the lid's speed, from Ghia,
/// Ghia and Shin (J. Comput. Phys. 48, 1982).
constexpr std::array<std::pair<double, double>, 10> published{{{0.0625, -0.04192},
                                                               {0.1016, -0.06434},
                                                               {0.1719, -0.10150},
                                                               {0.2813, -0.15662},
                                                               {0.4531, -0.21090},
                                                               {0.5, -0.20581},
                                                               {0.6172, -0.13641},
                                                               {0.7344, 0.00332},
                                                               {0.8516, 0.23151},
                                                               {0.9531, 0.68717}}};

/// Between the four cells around a point of that line.
double velocity_at(const examples::AnySolver<Law>& solver, double height) {
  const double width = solver.sample({side / 2, height * side}).width;
  const auto at_row = [&](double shift) {
    const double y = std::clamp(height * side + shift * width, 0.0, side);
    const auto pair =
        solver.sample_line({(side - width / 2) / 2, y}, {(side + width / 2) / 2, y}, 2);
    return std::pair{pair[0].centre[1],
                     (Law{}.velocity(pair[0].state) + Law{}.velocity(pair[1].state))[0] / 2};
  };
  const auto [low, below] = at_row(-0.5);
  const auto [high, above] = at_row(0.5);
  return std::lerp(below, above, high > low ? (height * side - low) / (high - low) : 0) / lid_speed;
}

void driven_cavity(examples::CommandLine& command_line) {
  const examples::Options options = command_line.parse({.cells = 64, .end = 15 * side / lid_speed});

  const vlbm::NoSlipWall<2> wall{.temperature = temperature};
  const vlbm::NoSlipWall<2> lid{{lid_speed, 0}, temperature};
  const vlbm::Setup<Law> setup{
      .domain = {{0, 0}, {side, side}, {options.cells, options.cells}},
      .boundaries = {{wall, wall}, {wall, lid}},
      .initial = Law::Primitive{density, {}, density * Law{}.gas.gas_constant * temperature},
      .refinement = {.regions = {{examples::finest_level, {0, 0.8 * side}, {side, side}}}},
      .transport = {.viscosity = vlbm::Sutherland{}}};
  const auto report = [&](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    std::string table = "height,velocity,published\n";
    double largest = 0;
    for (const auto& [height, velocity] : published) {
      const double ours = velocity_at(solver, height);
      table += fmt::format("{},{},{}\n", height, ours, velocity);
      largest = std::max(largest, std::abs(ours - velocity));
    }
    summary.add("largest_difference", largest);
    examples::on_first_rank([&] { examples::write_file(options.output / "middle.csv", table); });
  };
  examples::run<Law>(
      {.setup = setup,
       .report = report,
       .pictures = {{"speed", [](const auto& cell) { return norm(Law{}.velocity(cell.state)); }}}},
      options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "The lid-driven cavity", driven_cavity);
}
