// The double Mach reflection of Woodward and Colella: a Mach 10 shock meets a wall at 60 degrees.
#include <numbers>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;
using std::numbers::sqrt3;

constexpr double wall_start = 1.0 / 6;
constexpr vlbm::Primitive<2> ahead{1.4, {0, 0}, 1};
constexpr vlbm::Primitive<2> behind{8, {4.125 * sqrt3, -4.125}, 116.5};

vlbm::Primitive<2> incident_shock(vlbm::Point<2> x, double t) {
  return x[0] < wall_start + (x[1] + 20 * t) / sqrt3 ? behind : ahead;
}

void double_mach(examples::CommandLine& command_line) {
  const examples::Options options = command_line.parse(
      {.cells = 100, .levels = 3, .adaptive = true, .end = 0.2},
      {{.cells = 200, .levels = 3, .adaptive = true, .end = 0.2, .relaxation = "flux"}});

  vlbm::Setup<Law> setup{.domain = {{0, 0}, {4, 1}, {4 * options.cells, options.cells}},
                         .initial = [](vlbm::Point<2> x) { return incident_shock(x, 0); }};
  setup.boundaries.lower[0] = behind;
  setup.boundaries.upper[1] = &incident_shock;
  setup.boundaries.lower[1] = [](vlbm::Point<2> x, double /*t*/) -> vlbm::Condition<Law> {
    if (x[0] < wall_start) {
      return behind;
    }
    return vlbm::Wall{};
  };
  if (options.paper) {
    setup.refinement = {
        .tagger = vlbm::FluxTagger{0.01}, .interval = 5, .buffer = 10, .tile = {20, 12}};
  }

  // A shock this strong needs more damping than the flux sensor gives by default.
  examples::run<Law>({.setup = setup, .flux_sensor = {.beta_max = 0.99, .gain = 10}}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "The double Mach reflection", double_mach);
}
