// Supersonic flow over a ramp, or with --cone over a cone. The wall is a body that cuts the cells.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/run.hpp"
#include "support/shocks.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;

constexpr double degree = std::numbers::pi / 180;

/// The shock is straight, so its angle comes from its heights, before it leaves the domain.
double shock_angle(const examples::AnySolver<Law>& solver, double slope, double mach, bool cone) {
  const double far = std::min(1.1, 0.8 / std::tan(std::asin(1 / mach) + std::atan(slope)));
  const auto height_at = [&](double x) {
    const vlbm::Point<2> top{x, 1};
    const vlbm::Point<2> foot{x, (slope + 0.02) * x};
    // Behind a cone's shock the density goes on rising towards the wall.
    const auto line = solver.sample_line(top, foot, 256);
    const double wind = line.front().state[Law::density];
    const double wall = line.back().state[Law::density];
    return 1 -
           examples::distance_to_shock(solver, top, foot, std::lerp(wind, wall, cone ? 0.55 : 1));
  };
  double rise = 0;
  for (int i = 0; i < 8; ++i) {  // each pair meets the cells in another way
    rise += (height_at(far * (1 - 0.02 * i)) - height_at(far * (0.5 - 0.02 * i))) / 8;
  }
  return std::atan2(rise, far / 2) / degree;
}

void wedge(examples::CommandLine& command_line) {
  double mach = 3;
  double angle = 15;
  bool cone = false;
  command_line.add("--mach", mach, "of the wind");
  command_line.add("--angle", angle, "of the wall to the wind, in degrees");
  command_line.add("--cone", cone, "turn the ramp about the x axis");
  const examples::Options options =
      command_line.parse({.cells = 50, .levels = 3, .adaptive = true, .end = 1.5});
  if (!(mach > 1 && angle > 0 && angle < 90)) {
    throw vlbm::Error(
        fmt::format("--mach is {} and --angle {}, but they must be above 1, and between 0 and 90",
                    mach, angle));
  }

  const vlbm::Primitive<2> wind{1.4, {mach, 0}, 1};
  const double slope = std::tan(angle * degree);
  const int columns = (3 * options.cells + 1) / 2;
  vlbm::Setup<Law> setup{
      .domain = {{-0.25, 0}, {-0.25 + 1.0 * columns / options.cells, 1}, {columns, options.cells}},
      .boundaries = {{wind, vlbm::Wall{}}, {vlbm::Outflow{}, vlbm::Outflow{}}},
      .initial = wind,
      .bodies = vlbm::Shape<2>::half_space({0, 0}, {-slope, 1})};
  if (cone) {
    setup.coordinates = vlbm::Axisymmetric{};
  }
  const auto report = [&](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    summary.add("shock_angle", shock_angle(solver, slope, mach, cone));
    const double x = std::min(1.0, 0.5 / slope);
    const auto at_wall = solver.sample({x, slope * x + 1e-9});
    summary.add("wall_pressure", Law{}.pressure(at_wall.state));
    summary.add("wall_speed", norm(Law{}.velocity(at_wall.state)));
  };
  examples::run<Law>({.setup = setup, .report = report}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Supersonic flow over a ramp or a cone", wedge);
}
