// A sound pulse runs from coarse cells into fine ones at x = 0. It should keep its speed of 1, and
// leave no reflection.
#include <algorithm>
#include <cmath>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<1>;
using Solver = examples::AnySolver<Law>;
constexpr Law law{};
constexpr double ambient_pressure = 1 / law.gas.gamma;
constexpr double start = -0.6;

/// A weak simple wave, right to first order in the amplitude: its crest runs a little ahead.
vlbm::State<Law> pulse(double x, double t, double amplitude) {
  double rise = 0;
  for (int iteration = 0; iteration < 20; ++iteration) {
    const double speed = 1 + (law.gas.gamma + 1) / 2 * rise;
    rise = amplitude * std::exp(-std::pow((x - start - speed * t) / 0.05, 2) / 2);
  }
  return law.conserved({1 + rise, {rise}, ambient_pressure + rise});
}

/// The top of the parabola through the densest leaf and its neighbours.
double peak_position(const Solver& solver) {
  const double most = examples::largest_over_leaves(solver, [](auto& c) { return c.state[0]; });
  const auto top = solver.sample({examples::largest_over_leaves(
      solver, [&](auto& c) { return c.state[0] == most ? c.centre[0] : -1; })});
  const auto slope_towards = [&](double side) {
    const auto next =
        solver.sample({std::clamp(top.centre[0] + side * 0.51 * top.width, -1.0, 1.5)});
    const double distance = next.centre[0] - top.centre[0];
    return std::pair{top.centre[0] + distance / 2, (next.state[0] - most) / distance};
  };
  const auto [left, rising] = slope_towards(-1);
  const auto [right, falling] = slope_towards(1);
  return std::lerp(left, right, rising / (rising - falling));
}

void acoustic_pulse(examples::CommandLine& command_line) {
  double amplitude = 0.01;
  command_line.add("--amplitude", amplitude, "of the density, up to 0.02");
  const examples::Options options = command_line.parse(
      {.cells = 250, .levels = 2, .end = 1.2},
      {{.cells = 250, .levels = 2, .end = 1.2, .courant = 0.45, .relaxation = "0.99"}});
  if (amplitude <= 0 || amplitude > 0.02) {
    throw vlbm::Error(
        fmt::format("--amplitude is {}, but must be above 0 and at most 0.02", amplitude));
  }

  std::string track = "time,position\n";
  double last_time = NAN;
  double last_position = NAN;
  double crossing_time = NAN;
  const auto follow_peak = [&](const Solver& solver) {
    const double position = peak_position(solver);
    if (last_position < 0 && position >= 0 && std::isnan(crossing_time)) {
      crossing_time =
          std::lerp(last_time, solver.time(), last_position / (last_position - position));
    }
    last_time = solver.time();
    last_position = position;
    track += fmt::format("{},{}\n", last_time, last_position);
  };
  const auto report = [&](const Solver& solver, examples::Summary& summary) {
    const auto running_left = [](const vlbm::Cell<Law>& cell) {
      return std::abs(law.pressure(cell.state) - ambient_pressure - law.velocity(cell.state)[0]) /
             2;
    };
    summary.add("crossing_time", crossing_time);
    summary.add("reflection", examples::largest_over_leaves(solver, running_left) / amplitude);
    examples::on_first_rank([&] { examples::write_file(options.output / "peak.csv", track); });
  };

  const auto exact = [=](vlbm::Point<1> x, double t) { return pulse(x[0], t, amplitude); };
  examples::run<Law>({.setup = {.domain = {{-1}, {1.5}, {options.cells}},
                                .initial = [=](vlbm::Point<1> x) { return exact(x, 0); },
                                .refinement = {.regions = {{examples::finest_level, {0}, {1.5}}}}},
                      .exact = exact,
                      .observe = follow_peak,
                      .report = report},
                     options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A sound pulse crossing levels", acoustic_pulse);
}
