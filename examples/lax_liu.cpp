// The 2-D Riemann problems of Lax and Liu: four uniform states in the quadrants of a unit square.
#include <array>
#include <vector>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

struct Configuration {
  std::array<double, 16> states;  ///< density, u, v and pressure of NE, NW, SW and SE
  double end;
  int paper_levels;
  std::vector<vlbm::FixedRegion<2>> regions;
};

/// Four shocks. A cross follows them, and finer levels lie on their meeting and on the jet.
Configuration configuration_3() {
  return {.states = {1.5, 0, 0, 1.5, 0.5323, 1.206, 0, 0.3,  //
                     0.138, 1.206, 1.206, 0.029, 0.5323, 0, 1.206, 0.3},
          .end = 0.3,
          .paper_levels = 4,
          .regions = {{1, {0.25, 0}, {0.5625, 1}},
                      {1, {0, 0.25}, {1, 0.5625}},
                      {1, {0.125, 0.125}, {0.6875, 0.6875}},
                      {2, {0.15625, 0.15625}, {0.625, 0.625}},
                      {examples::finest_level, {0.28125, 0.28125}, {0.40625, 0.40625}}}};
}

/// Two shocks and two slip lines. A staircase follows the diagonal, with a level on the roll-up.
/// That level has an arm along each slip line, because one that changes level rolls up there.
Configuration configuration_12() {
  Configuration twelve{.states = {0.5313, 0, 0, 0.4, 1, 0.7276, 0, 1,  //
                                  0.8, 0, 0, 1, 1, 0, 0.7276, 1},
                       .end = 0.25,
                       .paper_levels = 3,
                       .regions = {{examples::finest_level, {0.375, 0.375}, {0.6875, 0.6875}},
                                   {examples::finest_level, {0, 0.4375}, {0.375, 0.5625}},
                                   {examples::finest_level, {0.4375, 0}, {0.5625, 0.375}}}};
  for (const double corner : {0.125, 0.25, 0.375, 0.5, 0.625}) {
    twelve.regions.push_back({1, {corner, corner}, {corner + 0.375, corner + 0.375}});
  }
  return twelve;
}

void lax_liu(examples::CommandLine& command_line) {
  int number = 3;
  std::array<double, 16> states = configuration_3().states;
  vlbm::FluxSensor sensor{.beta_max = 0.99};  // at 1, nothing damps the ripples that shocks shed
  command_line.add("--config", number, {3, 12}, "Lax and Liu's number for the configuration");
  command_line.add("--states", states, "your own density, u, v and pressure of NE, NW, SW and SE");
  command_line.add("--beta-max", sensor.beta_max, "beta in smooth flow, with the flux sensor");
  examples::Options options = command_line.parse(
      {.cells = 256, .end = 0.3}, {{.cells = 256, .end = 0.3, .relaxation = "flux"}});

  const Configuration chosen = number == 3 ? configuration_3() : configuration_12();
  if (!command_line.given("--states")) {
    states = chosen.states;
  }
  if (!command_line.given("--end")) {
    options.end = chosen.end;
  }
  if (options.paper && !command_line.given("--levels")) {
    options.levels = chosen.paper_levels;
  }

  const auto initial = [=](vlbm::Point<2> x) {
    const bool east = x[0] >= 0.5;
    const int first = 4 * (x[1] >= 0.5 ? (east ? 0 : 1) : (east ? 3 : 2));
    return vlbm::Primitive<2>{
        states[first], {states[first + 1], states[first + 2]}, states[first + 3]};
  };
  examples::run<vlbm::Euler<2>>({.setup = {.domain = {.cells = {options.cells, options.cells}},
                                           .initial = initial,
                                           .refinement = {.regions = chosen.regions}},
                                 .flux_sensor = sensor},
                                options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A 2-D Riemann problem", lax_liu);
}
