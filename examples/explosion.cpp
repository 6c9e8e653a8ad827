// An explosion in a closed box: a disc of dense gas expands, and its waves bounce off the walls.
#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

void explosion(examples::CommandLine& command_line) {
  const examples::Options options = command_line.parse(
      {.cells = 256, .end = 0.5}, {{.cells = 256, .levels = 2, .end = 0.5, .relaxation = "flux"}});

  const auto initial = [](vlbm::Point<2> x) {
    const double value = norm(x - vlbm::Point<2>{0.4, 0.4}) < 0.3 ? 5 : 1;
    return vlbm::Primitive<2>{value, {0, 0}, value};
  };
  examples::run<vlbm::Euler<2>>(
      {.setup =
           {.domain = {.cells = {options.cells, options.cells}},
            .boundaries = vlbm::Wall{},
            .initial = initial,
            .refinement = {.regions = {{examples::finest_level, {0.25, 0.25}, {0.75, 0.75}}}}}},
      options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "An explosion in a box", explosion);
}
