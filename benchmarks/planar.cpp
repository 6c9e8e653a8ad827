// The flows of the examples sod and wave_interaction as plane waves on the lattice D2Q4, for the
// validation. The domain is a periodic strip of four rows, with `--cells` along it.
#include <array>
#include <cmath>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<2>;
using Gas = vlbm::Primitive<1>;

Law::Primitive in_plane(const Gas& gas) {
  return {gas.density, {gas.velocity[0], 0}, gas.pressure};
}

vlbm::Setup<Law> strip(double from, double to, int cells, const vlbm::Boundary<Law>& ends,
                       const auto& gas_at) {
  constexpr int rows = 4;
  return {.domain = {{from, 0}, {to, rows * (to - from) / cells}, {cells, rows}},
          .boundaries = {{ends, vlbm::Periodic{}}, {ends, vlbm::Periodic{}}},
          .initial = [=](vlbm::Point<2> x) { return in_plane(gas_at(x[0])); }};
}

/// Its error is taken against the exact solution's mean over each base cell.
examples::Case<Law> tube(const Gas& left, const Gas& right, int cells) {
  const auto initial = [=](double x) { return x < 0 ? left : right; };
  const vlbm::ExactRiemann waves(vlbm::IdealGas{}, left, right);
  const auto exact = [=](vlbm::Point<2> centre, double t) {
    constexpr int samples = 8;
    vlbm::State<Law> sum{};
    for (int i = 0; i < samples; ++i) {
      const double x = centre[0] + ((i + 0.5) / samples - 0.5) / cells;
      sum += Law{}.conserved(in_plane(t > 0 ? waves(x / t) : initial(x)));
    }
    return sum / samples;
  };
  return {.setup = strip(-0.5, 0.5, cells, vlbm::Outflow{}, initial), .exact = exact};
}

Gas blast_waves(double x) {
  if (x < 0.1) {
    return {1, {0}, 1000};
  }
  return {1, {0}, x < 0.9 ? 0.01 : 100};
}

Gas shu_osher(double x) {
  return x < -4 ? Gas{3.857143, {2.629369}, 10.33333} : Gas{1 + 0.2 * std::sin(5 * x), {0}, 1};
}

void planar(examples::CommandLine& command_line) {
  std::string name = "tube";
  std::array left{1.0, 0.0, 1.0};
  std::array right{0.125, 0.0, 0.1};
  command_line.add("--case", name, {"tube", "blast", "shu_osher"}, "the last two need --end");
  command_line.add("--left", left, "a tube's density, velocity and pressure for x < 0");
  command_line.add("--right", right, "the same for x > 0");
  const examples::Options options = command_line.parse({.cells = 400, .end = 0.2});

  examples::Case<Law> problem;
  if (name == "tube") {
    problem = tube({left[0], {left[1]}, left[2]}, {right[0], {right[1]}, right[2]}, options.cells);
  } else if (name == "blast") {
    problem.setup = strip(0, 1, options.cells, vlbm::Wall{}, &blast_waves);
  } else {
    problem.setup = strip(-5, 5, options.cells, vlbm::Outflow{}, &shu_osher);
  }
  examples::run<Law>(problem, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A flow along x on a 2-D lattice", planar);
}
