// The explosion in a box, with a time loop of its own over the levels. With --adaptive the mesh
// follows the flow. It gives the same bits as `explosion`; docs/composing.md builds it step by
// step.
#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

/// One step of a level, in which the next finer one takes `Ratio` sub-steps.
template <int Ratio>
void advance(vlbm::Hierarchy<Law, Ratio>& levels, int level) {
  levels[level].collide_and_stream();
  if (level + 1 < levels.size()) {
    levels.coupling(level).reconstruct();
    for (int substep = 0; substep < Ratio; ++substep) {
      advance(levels, level + 1);
    }
    levels.coupling(level).reflux();
  }
}

/// One coarsest step towards the time `end`, and a regrid if that is due.
template <int Ratio>
void step(vlbm::Hierarchy<Law, Ratio>& levels, double end) {
  const bool stepped = vlbm::take_step(levels, end, [&] { advance(levels, 0); });
  if (stepped && levels.is_time_to_regrid()) {
    levels.regrid(levels.tag());
  }
}

vlbm::Primitive<2> dense_disc(vlbm::Point<2> x) {
  const double value = norm(x - vlbm::Point<2>{0.4, 0.4}) < 0.3 ? 5 : 1;
  return {value, {0, 0}, value};
}

void composed(examples::CommandLine& command_line) {
  const examples::Options options = command_line.parse(
      {.cells = 256, .end = 0.5}, {{.cells = 256, .levels = 2, .end = 0.5, .relaxation = "flux"}});

  const vlbm::Setup<Law> setup{
      .domain = {.cells = {options.cells, options.cells}},
      .boundaries = vlbm::Wall{},
      .initial = &dense_disc,
      .refinement = {.regions = {{examples::finest_level, {0.25, 0.25}, {0.75, 0.75}}}}};

  // The examples' frame writes the files. Its ratio is an option, so it passes one of three types.
  const auto own_step = [](examples::AnySolver<Law>& any, double end) {
    any.drive([end](auto& levels) { step(levels, end); });
  };
  examples::run<Law>({.setup = setup, .step = own_step}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "An explosion, on levels composed by hand", composed);
}
