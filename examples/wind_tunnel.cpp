// A wind along x around the body in an STL file. Lengths stay in the file's units.
#include <algorithm>
#include <cmath>
#include <filesystem>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<3>;

constexpr double crossings = 1.5;  // of the wind through the tunnel

/// A bow shock keeps close to the body, but a slow wind needs room all round.
vlbm::Point<3> tunnel_size(const vlbm::Shape<3>& body, double mach) {
  const vlbm::Point<3> size = body.upper() - body.lower();
  const double margin = (mach >= 2 ? 0.5 : 1.5) * std::max({size[1], size[2], size[0] / 2});
  return size + vlbm::Point<3>::filled(2 * margin);
}

/// As many as take about a minute on two cores.
int affordable_cells(const vlbm::Point<3>& size, double mach) {
  constexpr double updates = 6e8;  // if all cells were on the third level
  const double steps_for_each_cell = crossings * (mach + 1) / mach / 0.3;
  const vlbm::Point<3> shape = size / std::ranges::min(size);
  const double work = steps_for_each_cell * shape[0] * shape[0] * shape[1] * shape[2];
  return static_cast<int>(std::pow(updates / work, 0.25) / 4);
}

vlbm::Domain<3> domain_around(const vlbm::Shape<3>& body, const vlbm::Point<3>& size, int cells) {
  const double width = std::ranges::min(size) / cells;
  vlbm::Domain<3> domain;
  for (int axis = 0; axis < 3; ++axis) {
    domain.cells[axis] = static_cast<int>(std::ceil(size[axis] / width - 1e-6));
    domain.lower[axis] = (body.lower()[axis] + body.upper()[axis] - domain.cells[axis] * width) / 2;
    domain.upper[axis] = domain.lower[axis] + domain.cells[axis] * width;
  }
  return domain;
}

void wind_tunnel(examples::CommandLine& command_line) {
  std::filesystem::path stl;
  double mach = 3;
  command_line.add("--stl", stl, "the body");
  command_line.add("--mach", mach, "of the wind");
  examples::Options options = command_line.parse({.cells = 24, .levels = 3, .adaptive = true});
  if (stl.empty()) {
    throw vlbm::Error("there is no body: name its file with --stl");
  }
  if (mach <= 0) {
    throw vlbm::Error(fmt::format("--mach is {}, but must be above 0", mach));
  }

  const vlbm::Shape<3> body = vlbm::read_stl(stl);
  if (!command_line.given("--cells")) {
    options.cells = std::max(8, affordable_cells(tunnel_size(body, mach), mach));
  }
  const vlbm::Primitive<3> wind{1.4, {mach, 0, 0}, 1};
  const vlbm::Setup<Law> setup{
      .domain = domain_around(body, tunnel_size(body, mach), options.cells),
      .boundaries = vlbm::FarField{wind},
      .initial = wind,
      .bodies = body};
  const vlbm::Point<3> size = setup.domain.upper - setup.domain.lower;
  if (!command_line.given("--end")) {
    options.end = crossings * size[0] / mach;
  }

  const auto report = [&](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    double gas = 0;
    solver.for_each_cell([&](const vlbm::Cell<Law>& cell) { gas += cell.volume(); });
    summary.add("body_volume", size[0] * size[1] * size[2] - examples::sum_over_ranks(gas));
    summary.add("force", solver.loads()[0].force().elements);
  };
  const auto pressure = [](const vlbm::Cell<Law>& cell) { return Law{}.pressure(cell.state); };
  examples::run<Law>({.setup = setup, .report = report, .pictures = {{"pressure", pressure}}},
                     options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A body from an STL file in a wind", wind_tunnel);
}
