// A conservation law of your own: a dam breaks in shallow water of depth h.
//   W = (h, h u)    Q = (h u, h u^2 + g h^2 / 2)
#include <algorithm>
#include <cmath>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using vlbm::Number, vlbm::Vec;

struct ShallowWater {
  using Real = double;
  static constexpr int dimension = 1;
  static constexpr int components = 2;
  double gravity = 9.81;

  template <Number T>
  Vec<T, 2> flux(const Vec<T, 2>& w, int /*axis*/) const {
    return {w[1], w[1] * w[1] / w[0] + 0.5 * gravity * w[0] * w[0]};
  }

  template <Number T>
  T wave_speed(const Vec<T, 2>& w) const {
    return vlbm::abs(w[1] / w[0]) + vlbm::sqrt(gravity * w[0]);
  }

  template <Number T>
  Vec<T, 1> positives(const Vec<T, 2>& w) const {
    return {w[0]};
  }

  template <Number T>
  Vec<T, 2> mirror(const Vec<T, 2>& w, int /*axis*/) const {
    return {w[0], -w[1]};
  }

  static std::string component_name(int k) { return k == 0 ? "depth" : "discharge"; }
};

/// Stoker's exact solution: a fan runs into the reservoir, and a bore into the tailwater.
vlbm::State<ShallowWater> dam_break(double g, double reservoir, double tailwater, double x_over_t) {
  const auto speed_in_fan = [&](double h) {
    return 2 * (std::sqrt(g * reservoir) - std::sqrt(g * h));
  };
  const auto speed_behind_bore = [&](double h) {
    return (h - tailwater) * std::sqrt(g / 2 * (1 / h + 1 / tailwater));
  };
  double middle = reservoir / 2;  // the depth at which the two agree, by bisection
  for (int bit = 2; bit < 60; ++bit) {
    const bool too_deep = speed_behind_bore(middle) > speed_in_fan(middle);
    middle += std::ldexp(too_deep ? -reservoir : reservoir, -bit);
  }
  if (x_over_t > middle * speed_in_fan(middle) / (middle - tailwater)) {
    return {tailwater, 0};
  }
  const double in_fan = std::pow((2 * std::sqrt(g * reservoir) - x_over_t) / 3, 2) / g;
  const double depth = std::clamp(in_fan, middle, reservoir);
  return {depth, depth * speed_in_fan(depth)};
}

void shallow_water(examples::CommandLine& command_line) {
  constexpr double reservoir = 1;
  double tailwater = 0.1;
  command_line.add("--tailwater", tailwater, "depth below the dam; the reservoir's is 1");
  const examples::Options options =
      command_line.parse({.cells = 200, .levels = 3, .adaptive = true, .end = 1});
  if (tailwater <= 0 || tailwater >= reservoir) {
    throw vlbm::Error(fmt::format("--tailwater is {}, but must lie between 0 and 1", tailwater));
  }

  const ShallowWater law;
  const auto initial = [=](vlbm::Point<1> x) {
    return vlbm::State<ShallowWater>{x[0] < 0 ? reservoir : tailwater, 0};
  };
  const auto exact = [=](vlbm::Point<1> x, double t) {
    return t > 0 ? dam_break(law.gravity, reservoir, tailwater, x[0] / t) : initial(x);
  };
  examples::run<ShallowWater>(
      {.setup = {.law = law, .domain = {{-5}, {5}, {options.cells}}, .initial = initial},
       .exact = exact},
      options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "A dam break in shallow water", shallow_water);
}
