// The isentropic vortex of Shu and of Yee and others in a periodic unit square, at rest or
// drifting. It keeps its shape, so it measures the order of accuracy.
#include <cmath>
#include <numbers>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;
constexpr Law law{};

vlbm::State<Law> vortex_state(vlbm::Point<2> x, double t, double drift) {
  constexpr double radius = 0.05;
  constexpr double strength = 2;
  constexpr double gamma = law.gas.gamma;
  const vlbm::Point<2> r =
      vlbm::Point<2>{std::remainder(x[0] - 0.5 - drift * t, 1), x[1] - 0.5} / radius;
  const double swirl = strength / (2 * std::numbers::pi) * std::exp((1 - dot(r, r)) / 2);
  const double temperature = 1 - (gamma - 1) / (2 * gamma) * swirl * swirl;
  const double density = std::pow(temperature, 1 / (gamma - 1));
  return law.conserved({density, {drift - swirl * r[1], swirl * r[0]}, density * temperature});
}

void vortex(examples::CommandLine& command_line) {
  double drift = 0;
  command_line.add("--drift", drift, "the velocity of the whole gas along x");
  const examples::Options options = command_line.parse(
      {.cells = 128, .end = 0.5}, {{.cells = 64, .levels = 2, .end = 0.5, .relaxation = "flux"}});

  const auto exact = [=](vlbm::Point<2> x, double t) { return vortex_state(x, t, drift); };
  const auto report = [=](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    const auto squared_error = [&](const vlbm::Cell<Law>& cell) {
      const auto expected = exact(cell.centre, solver.time());
      return std::pow(norm(law.velocity(cell.state)) - norm(law.velocity(expected)), 2);
    };
    summary.add("l2_speed_error", std::sqrt(examples::mean_over_leaves(solver, squared_error)));
  };
  examples::run<Law>(
      {.setup = {.domain = {.cells = {options.cells, options.cells}},
                 .boundaries = vlbm::Periodic{},
                 .initial = [=](vlbm::Point<2> x) { return exact(x, 0); },
                 .refinement = {.regions = {{examples::finest_level, {0.25, 0.25}, {0.75, 0.75}}}}},
       .exact = exact,
       .report = report},
      options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "An isentropic vortex", vortex);
}
