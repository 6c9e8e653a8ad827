// Random populations, and ways to judge what an operator makes of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>

#include "support/random.hpp"
#include "vlbm/lattice/lattice.hpp"

namespace vlbm::test {

/// The largest magnitude in a number, a state or a set of populations; NaN if there is one.
template <std::copyable Value>
double magnitude(const Value& value) {
  if constexpr (std::floating_point<Value>) {
    return std::abs(value);
  } else {
    double largest = 0;
    for (const auto& element : value) {
      const double size = magnitude(element);
      largest = std::isnan(size) ? size : std::max(largest, size);
    }
    return largest;
  }
}

template <std::copyable Value>
double relative_error(const Value& found, const Value& expected) {
  return magnitude(found - expected) / magnitude(expected);
}

/// Each link carries a gas of its own: admissible, but far from equilibrium.
template <int D>
Populations<Euler<D>> wild_populations(Random& random) {
  Populations<Euler<D>> f{};
  for (int link = 0; link < f.size; ++link) {
    f[link] = Euler<D>{}.conserved(random.gas<D>(2, 2));
  }
  return f;
}

template <ConservationLaw Law>
bool is_positive(const Law& law, const State<Law>& w) {
  return std::ranges::all_of(law.positives(w), [](double value) { return value > 0; });
}

}  // namespace vlbm::test
