// Shock tubes in real gases. Near its critical point, a van der Waals gas of heavy molecules has
// waves that an ideal gas cannot have: shocks that expand it and fans that compress it.
#include <algorithm>
#include <map>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

/// Two states at rest on the unit interval, which meet at 0.5.
struct Tube {
  vlbm::Primitive<1> left;
  vlbm::Primitive<1> right;
  double end;
  double contact_speed;  ///< of the exact solution; it says where to look for the middle state
};

const std::map<std::string, Tube> tubes{
    // A fan that ends in an expansion shock.
    {"vapour1", {{1.818, {0}, 3}, {0.275, {0}, 0.575}, 0.15, 1.0117}},
    // An expansion shock and a compression fan.
    {"vapour2", {{0.879, {0}, 1.09}, {0.562, {0}, 0.885}, 0.45, 0.2201}},
    // An expansion shock, then a fan.
    {"vapour3", {{0.879, {0}, 1.09}, {0.275, {0}, 0.575}, 0.2, 0.5766}},
    // In SI units.
    {"water", {{1000, {0}, 1e9}, {1000, {0}, 1e5}, 1e-4, 231.6}}};

template <vlbm::EquationOfState Gas>
void run_tube(const Gas& gas, const Tube& tube, const examples::Options& options) {
  using Law = vlbm::Euler<1, Gas>;
  const auto report = [&](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    const auto beside_contact = [&](double offset) {
      const double x = 0.5 + (tube.contact_speed + offset / tube.end) * solver.time();
      return solver.law().primitive(solver.sample({std::min(x, 1.0)}).state);
    };
    const vlbm::Primitive<1> left = beside_contact(-0.02);
    const vlbm::Primitive<1> right = beside_contact(0.02);
    summary.add("middle_pressure", (left.pressure + right.pressure) / 2);
    summary.add("middle_velocity", (left.velocity[0] + right.velocity[0]) / 2);
    summary.add("middle_left_density", left.density);
    summary.add("middle_right_density", right.density);
  };
  const auto initial = [&](vlbm::Point<1> x) { return x[0] < 0.5 ? tube.left : tube.right; };
  examples::run<Law>(
      {.setup = {.law = {gas}, .domain = {.cells = {options.cells}}, .initial = initial},
       .report = report},
      options);
}

void dense_gas(examples::CommandLine& command_line) {
  std::string name = "vapour1";
  command_line.add("--tube", name, {"vapour1", "vapour2", "vapour3", "water"},
                   "the gas and its two states; each tube has its own end time");
  examples::Options options =
      command_line.parse({.cells = 200, .levels = 3, .adaptive = true, .end = tubes.at(name).end});
  const Tube& tube = tubes.at(name);
  if (!command_line.given("--end")) {
    options.end = tube.end;
  }

  if (name == "water") {
    run_tube(vlbm::StiffenedGas{.gamma = 4.4, .stiffness = 6e8}, tube, options);
  } else {
    run_tube(vlbm::VanDerWaalsGas{.gamma = 1.0125}, tube, options);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Shock tubes in a dense vapour and in water", dense_gas);
}
