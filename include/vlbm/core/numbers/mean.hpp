// Means over small cubes of cells, bracketed so that a mirrored flow gives mirrored bits.
#pragma once

#include <concepts>

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/vector.hpp"

namespace vlbm::detail {

constexpr int power(int base, int exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/// Sums over the first `Axes` axes. Each value is added to its mirror image before any other.
template <int Axes, int Edge, bool Transposed, int D, std::invocable<Index<D>> Values>
VLBM_INLINE auto mirrored_sum(const Values& values, Index<D> at) {
  if constexpr (Axes == 0) {
    return values(at);
  } else {
    constexpr int axis = Transposed && Axes <= 2 ? 2 - Axes : Axes - 1;
    const auto layer = [&](int position) __attribute__((always_inline)) {
      at[axis] = position;
      return mirrored_sum<Axes - 1, Edge, Transposed>(values, at);
    };
    auto sum = layer(Edge / 2);
    if constexpr (Edge % 2 == 0) {
      sum += layer(Edge / 2 - 1);
    }
    VLBM_UNROLL
    for (int position = 0; position < (Edge - 1) / 2; ++position) {
      sum += layer(position) + layer(Edge - 1 - position);
    }
    return sum;
  }
}

/// Gives the mean of values(index) over a cube of Edge^D cells. Reflecting any axis, or exchanging
/// x and y, leaves its bits as they are. It divides, since a rounded reciprocal would make totals
/// drift.
template <int D, int Edge, std::invocable<Index<D>> Values>
VLBM_INLINE auto cube_mean(const Values& values) {
  const auto sum = mirrored_sum<D, Edge, false>(values, Index<D>{});
  using T = NumberOf<std::remove_const_t<decltype(sum)>>;
  if constexpr (D < 2) {
    return sum / T(power(Edge, D));
  } else {
    return (sum + mirrored_sum<D, Edge, true>(values, Index<D>{})) / T(2 * power(Edge, D));
  }
}

}  // namespace vlbm::detail
