// A Mach 2 shock in a channel rolls a bubble of light gas into a pair of vortices. A passive scalar
// marks the bubble's gas.
#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2, vlbm::IdealGas, double, 1>;

constexpr Law::Primitive ahead{1.4, {0, 0}, 1, {0}};
constexpr Law::Primitive behind{1.4 * 8 / 3, {1.25, 0}, 4.5, {0}};
constexpr Law::Primitive bubble{0.2, {0, 0}, 1, {1}};

Law::Primitive initial(vlbm::Point<2> x) {
  if (x[0] < 0.25) {
    return behind;
  }
  return norm(x - vlbm::Point<2>{0.5, 0}) < 0.2 ? bubble : ahead;
}

void report(const examples::AnySolver<Law>& solver, examples::Summary& summary) {
  using Cell = vlbm::Cell<Law>;
  const auto marked = [](const Cell& cell) { return cell.state[Law::scalar]; };
  const auto moment = [&](const Cell& cell) { return marked(cell) * cell.centre[0]; };
  const auto fraction = [&](const Cell& cell) { return marked(cell) / cell.state[Law::density]; };
  const auto negated = [&](const Cell& cell) { return -fraction(cell); };
  summary.add("bubble_centre", examples::mean_over_leaves(solver, moment) /
                                   examples::mean_over_leaves(solver, marked));
  summary.add("least_scalar", -examples::largest_over_leaves(solver, negated));
  summary.add("largest_scalar", examples::largest_over_leaves(solver, fraction));
}

void shock_bubble(examples::CommandLine& command_line) {
  const examples::Options options =
      command_line.parse({.cells = 64, .levels = 3, .adaptive = true, .end = 0.7});

  vlbm::Setup<Law> setup{.domain = {{0, -0.5}, {2, 0.5}, {2 * options.cells, options.cells}},
                         .boundaries = vlbm::Wall{},
                         .initial = &initial};
  setup.boundaries.lower[0] = behind;
  setup.boundaries.upper[0] = vlbm::Outflow{};
  examples::run<Law>({.setup = setup, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A shock meets a light bubble", shock_bubble);
}
