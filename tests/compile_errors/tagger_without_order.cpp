// expect: tagger.order
#include "vlbm/physics/euler.hpp"
#include "vlbm/solver/setup.hpp"

struct DensityTagger {
  double tolerance = 2;

  auto indicator(const auto& /*law*/, const auto& cells) const { return cells()[0]; }
};

void choose(vlbm::Setup<vlbm::Euler<1>>& setup) { setup.refinement.tagger = DensityTagger{}; }
