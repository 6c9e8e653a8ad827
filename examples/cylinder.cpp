// Flow along x past a cylinder of diameter 1 at the origin, or with --sphere past a sphere.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "support/run.hpp"
#include "support/shocks.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

/// The coefficients of drag and lift over the last third of a run.
class Coefficients {
 public:
  void add(double time, const vlbm::Point<2>& coefficients) {
    if (!rows_.empty() && rows_.back().lift < 0 && coefficients[1] >= 0) {
      crossings_.push_back(std::lerp(rows_.back().time, time,
                                     rows_.back().lift / (rows_.back().lift - coefficients[1])));
    }
    rows_.push_back({time, coefficients[0], coefficients[1]});
  }

  /// NaN unless vortices are shed.
  [[nodiscard]] double frequency() const {
    const bool sheds = crossings_.size() > 1 && std::ranges::max(rows_, {}, &Row::lift).lift > 0.01;
    return sheds ? static_cast<double>(crossings_.size() - 1) / (crossings_.back() - crossings_[0])
                 : NAN;
  }

  /// Over whole periods, if there are any.
  [[nodiscard]] double mean_drag() const {
    const bool periodic = std::isfinite(frequency());
    double sum = 0;
    double span = 0;
    for (std::size_t i = 1; i < rows_.size(); ++i) {
      if (!periodic || (rows_[i].time > crossings_[0] && rows_[i].time <= crossings_.back())) {
        sum += rows_[i].drag * (rows_[i].time - rows_[i - 1].time);
        span += rows_[i].time - rows_[i - 1].time;
      }
    }
    return rows_.size() == 1 ? rows_[0].drag : sum / span;
  }

 private:
  struct Row {
    double time;
    double drag;
    double lift;
  };
  std::vector<Row> rows_;
  std::vector<double> crossings_;  ///< when the lift turns positive
};

/// A bow shock keeps close, but a slow wind feels the sides from afar.
vlbm::Domain<2> domain_for(double mach, bool sphere, int cells) {
  const double half = mach < 1.4 ? 24 : (sphere ? 1.5 : 2) * (mach < (sphere ? 2 : 3) ? 3 : 1);
  return {{-half, sphere ? 0 : -half}, {half, half}, {sphere ? 2 * cells : cells, cells}};
}

void cylinder(examples::CommandLine& command_line) {
  double mach = 3;
  double reynolds = INFINITY;
  bool sphere = false;
  command_line.add("--mach", mach, "of the wind");
  command_line.add("--reynolds", reynolds, "by the diameter; without it the gas is inviscid");
  command_line.add("--sphere", sphere, "turn the circle about the x axis");
  examples::Options options = command_line.parse({.cells = 96, .levels = 3, .adaptive = true});
  if (!(mach > 0 && reynolds > 0)) {
    throw vlbm::Error(
        fmt::format("--mach is {} and --reynolds {}, but both must be above 0", mach, reynolds));
  }
  const bool viscous = std::isfinite(reynolds);
  options.cells = sphere && !command_line.given("--cells") ? 64 : options.cells;
  options.levels += mach < 1.4 && !command_line.given("--levels") ? 2 : 0;
  if (!command_line.given("--end")) {
    options.end = (mach >= 1.4 ? 5 * domain_for(mach, sphere, 1).upper[0]
                   : viscous   ? 60
                               : 30) /
                  mach;
  }

  const vlbm::Primitive<2> wind{1.4, {mach, 0}, 1};
  vlbm::Setup<Law> setup{.domain = domain_for(mach, sphere, options.cells),
                         .boundaries = vlbm::FarField{wind},
                         .initial = wind,
                         .bodies = vlbm::Shape<2>::sphere({0, 0}, 0.5)};
  if (mach >= 1.4) {  // a far field would reflect the slanted shock
    setup.boundaries.upper[1] = setup.boundaries.lower[1] = vlbm::Outflow{};
  }
  if (sphere) {
    setup.boundaries.lower[1] = vlbm::Wall{};
    setup.coordinates = vlbm::Axisymmetric{};
  }
  if (viscous) {
    setup.transport = {.viscosity = wind.density * mach / reynolds};
  }
  if (viscous && !sphere) {  // a gust across the wake, so that it need not wait for roundoff
    setup.initial = [=](vlbm::Point<2> x) {
      const vlbm::Point<2> from_gust = x - vlbm::Point<2>{1.5, 0};
      return vlbm::Primitive<2>{1.4, {mach, 0.3 * mach * std::exp(-dot(from_gust, from_gust))}, 1};
    };
  }

  const double unit_force = wind.density * mach * mach / 2 * (sphere ? std::numbers::pi / 4 : 1);
  Coefficients coefficients;
  const auto observe = [&](const examples::AnySolver<Law>& solver) {
    if (solver.time() > 2 * options.end / 3) {
      coefficients.add(solver.time(), solver.loads()[0].force() / unit_force);
    }
  };
  const auto report = [&](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    const vlbm::Point<2> far{setup.domain.lower[0], 0};
    const vlbm::Point<2> nose{-0.5 - 1e-9, 0};
    const double behind_shock = wind.density * 6 / (1 + 5 / (mach * mach));
    const double gap =
        norm(nose - far) - examples::distance_to_shock(solver, far, nose, behind_shock);
    summary.add("drag_coefficient", coefficients.mean_drag());
    summary.add("stand_off", mach > 1 ? gap / 0.5 : NAN);  // in radii
    summary.add("strouhal", coefficients.frequency() / mach);
    summary.add("stagnation_pressure", Law{}.pressure(solver.sample(nose).state));
  };
  examples::run<Law>({.setup = setup, .observe = observe, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Flow past a cylinder or a sphere", cylinder);
}
