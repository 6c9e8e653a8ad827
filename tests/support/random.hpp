// Seeded random numbers and states.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <initializer_list>
#include <random>

#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/physics/euler.hpp"

namespace vlbm::test {

/// The standard's distributions differ between libraries, and a seed must mean one case everywhere.
class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}

  double uniform(double from, double to) {
    return from + (to - from) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }

  /// Both ends included.
  int whole(int from, int to) { return from + static_cast<int>(engine_() % (to - from + 1)); }
  bool one_in(int count) { return whole(1, count) == 1; }

  template <std::copyable T>
  T among(std::initializer_list<T> choices) {
    return choices.begin()[whole(0, static_cast<int>(choices.size()) - 1)];
  }

  /// Density and pressure within so many decades of 1, and each velocity within a Mach number.
  template <int D>
  Primitive<D> gas(double decades, double mach) {
    Primitive<D> state{};
    state.density = std::pow(10, uniform(-decades, decades));
    state.pressure = std::pow(10, uniform(-decades, decades));
    for (int axis = 0; axis < D; ++axis) {
      state.velocity[axis] = uniform(-mach, mach) * std::sqrt(state.pressure / state.density);
    }
    return state;
  }

  /// A box with at least one cell, inside another.
  template <int D>
  Box<D> box_in(const Box<D>& outer, int longest_edge) {
    Box<D> box;
    for (int axis = 0; axis < D; ++axis) {
      box.lower[axis] = whole(outer.lower[axis], outer.upper[axis] - 1);
      box.upper[axis] = std::min(outer.upper[axis], box.lower[axis] + whole(1, longest_edge));
    }
    return box;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace vlbm::test
