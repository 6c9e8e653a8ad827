// expect: term(w, position, time)
#include "vlbm/physics/euler.hpp"
#include "vlbm/solver/setup.hpp"

void choose(vlbm::Setup<vlbm::Euler<1>>& setup) {
  setup.source = [](const auto& w, const auto& /*position*/) { return -w; };
}
