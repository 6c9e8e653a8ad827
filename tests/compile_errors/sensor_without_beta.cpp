// expect: sensor.beta(
#include "vlbm/physics/euler.hpp"
#include "vlbm/solver/setup.hpp"

struct HalfASensor {
  auto indicator(const auto& /*law*/, const auto& cells) const { return cells(); }
};

void choose(vlbm::Setup<vlbm::Euler<1>>& setup) { setup.relaxation = HalfASensor{}; }
