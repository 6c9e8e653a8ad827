// The Taylor-Green vortex, which breaks down into turbulence. By its symmetry, an eighth of the
// periodic box between slip walls is enough.
#include <cmath>
#include <numbers>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<3>;

vlbm::Primitive<3> vortex(vlbm::Point<3> at, double mach) {
  using std::cos, std::sin;
  const auto [x, y, z] = at.elements;
  const double mean = 1 / (1.4 * mach * mach);
  const double pressure = mean + (cos(2 * x) + cos(2 * y)) * (cos(2 * z) + 2) / 16;
  return {pressure / mean, {sin(x) * cos(y) * cos(z), -cos(x) * sin(y) * cos(z), 0}, pressure};
}

/// The rate at which the mean kinetic energy falls, over spans that are long beside a period of
/// sound.
struct Dissipation {
  static constexpr double span = 0.25;

  double time = -span;
  double energy = NAN;
  double peak = NAN;
  double peak_time = NAN;
  std::string table = "time,dissipation\n";

  void observe(const examples::AnySolver<Law>& solver) {
    if (solver.time() < time + span) {
      return;
    }
    const double now = examples::mean_over_leaves(solver, [](const vlbm::Cell<Law>& cell) {
      return 0.5 * cell.state[Law::density] * std::pow(norm(Law{}.velocity(cell.state)), 2);
    });
    if (const double rate = (energy - now) / (solver.time() - time); std::isfinite(rate)) {
      table += fmt::format("{},{}\n", (time + solver.time()) / 2, rate);
      peak_time = rate <= peak ? peak_time : (time + solver.time()) / 2;
      peak = std::fmax(peak, rate);
    }
    time = solver.time();
    energy = now;
  }
};

void taylor_green(examples::CommandLine& command_line) {
  double reynolds = 1600;
  double mach = 0.1;
  command_line.add("--reynolds", reynolds, "one over the viscosity");
  command_line.add("--mach", mach, "of the fastest gas at the start");
  const examples::Options options = command_line.parse({.cells = 32, .end = 10});

  const vlbm::Setup<Law> setup{.domain = {{},
                                          vlbm::Point<3>::filled(std::numbers::pi),
                                          vlbm::Index<3>::filled(options.cells)},
                               .boundaries = vlbm::Wall{},
                               .initial = [=](vlbm::Point<3> x) { return vortex(x, mach); },
                               .refinement = {.regions = {{examples::finest_level, {}, {1, 1, 1}}}},
                               .transport = {.viscosity = 1 / reynolds}};
  Dissipation dissipation;
  const auto report = [&](const auto& /*solver*/, examples::Summary& summary) {
    summary.add("peak_dissipation", dissipation.peak);
    summary.add("peak_time", dissipation.peak_time);
    examples::on_first_rank(
        [&] { examples::write_file(options.output / "dissipation.csv", dissipation.table); });
  };
  examples::run<Law>(
      {.setup = setup,
       .observe = [&](const auto& solver) { dissipation.observe(solver); },
       .report = report,
       .pictures = {{"speed", [](const auto& cell) { return norm(Law{}.velocity(cell.state)); }}}},
      options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "The Taylor-Green vortex", taylor_green);
}
