// A shock tube on [-0.5, 0.5]: Sod's, or any two states of an ideal gas.
#include <array>

#include "support/run.hpp"
#include "vlbm/physics/exact_riemann.hpp"
#include "vlbm/vlbm.hpp"

namespace {

void sod(examples::CommandLine& command_line) {
  using Law = vlbm::Euler<1>;
  Law law;
  std::array left_values{1.0, 0.0, 1.0};
  std::array right_values{0.125, 0.0, 0.1};
  double jump = 0;
  command_line.add("--left", left_values, "density, velocity and pressure left of the jump");
  command_line.add("--right", right_values, "the same, right of it");
  command_line.add("--jump", jump, "where the states meet");
  command_line.add("--gamma", law.gas.gamma, "ratio of specific heats");
  const examples::Options options = command_line.parse(
      {.cells = 400, .end = 0.2},
      {{.cells = 1000, .levels = 2, .end = 0.2, .courant = 0.45, .relaxation = "0.9"}});
  if (std::abs(jump) >= 0.5) {
    throw vlbm::Error(fmt::format("--jump is {}, but must lie between -0.5 and 0.5", jump));
  }

  const vlbm::Primitive<1> left{left_values[0], {left_values[1]}, left_values[2]};
  const vlbm::Primitive<1> right{right_values[0], {right_values[1]}, right_values[2]};
  const auto initial = [=](vlbm::Point<1> x) { return x[0] < jump ? left : right; };
  const vlbm::ExactRiemann waves(law.gas, left, right);

  examples::run<Law>({.setup = {.law = law,
                                .domain = {{-0.5}, {0.5}, {options.cells}},
                                .initial = initial,
                                .refinement = {.regions = {{examples::finest_level, {0}, {0.5}}}}},
                      .exact =
                          [&](vlbm::Point<1> x, double t) {
                            return law.conserved(t > 0 ? waves((x[0] - jump) / t) : initial(x));
                          }},
                     options);
}

}  // namespace

int main(int argc, char** argv) { return examples::run_program(argc, argv, "A shock tube", sod); }
