// The set-ups of the checkpoints that releases have written, in data/release_<version>/. They must
// not change.
#pragma once

#include <string>

#include "vlbm/vlbm.hpp"

namespace vlbm::test {

inline constexpr double released_time = 0.1;

/// A blast beside a warm ball in viscous gas, on two adaptive levels. The name adds "gravity", an
/// "axis" or both; "bgk" has the blast alone.
inline Setup<Euler<2>> released_run(const std::string& name) {
  const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
  Setup<Euler<2>> setup{.domain = {{0, 0}, {2, 1}, {20, 10}}, .boundaries = Wall{}, .threads = 1};
  setup.boundaries.upper[0] = Outflow{};
  setup.initial = [](const Point<2>& x) {
    return Primitive<2>{1, {0, 0}, norm(x - Point<2>{0.15, 0}) < 0.2 ? 4.0 : 1.0};
  };
  setup.refinement = {
      .levels = 2, .tagger = CurvatureTagger{0.3}, .interval = 2, .buffer = 1, .tile = {1, 1}};
  if (has("bgk")) {
    setup.relaxation = CurvatureSensor{};
    return setup;
  }
  setup.bodies = {{Shape<2>::sphere({0.62, 0}, 0.17), NoSlipWall<2>{{}, 0.005}}};
  setup.transport.viscosity = 0.002;
  if (has("gravity")) {
    setup.gravity = Gravity<2>{{-0.5, 0}};
  }
  if (has("axis")) {
    setup.coordinates = Axisymmetric{};
  }
  return setup;
}

}  // namespace vlbm::test
