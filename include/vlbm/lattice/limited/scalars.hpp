// Keeps passive scalars within [0, 1] under the limited collision, without touching the flow.
#pragma once

#include "vlbm/lattice/lattice.hpp"

namespace vlbm::detail {

/// Gives the mass that rests in a cell, over the mass that it sends.
template <Number T, int N, int Links>
VLBM_INLINE T resting_per_sent(T density, const Vec<Vec<T, N>, Links>& g) {
  return max(density / state_of(g)[0] - 1, T(0));
}

/// Bounds what a link carries of a scalar beyond the cell's own fraction. The mass that `leaves`
/// must be a mixture itself, and can draw only on the mass that is `spare`.
template <Number T>
VLBM_INLINE T bounded_excess(T excess, T fraction, T leaves, T spare) {
  const T present = clamped(fraction, T(0), T(1));
  const T absent = 1 - present;
  return clamped(excess, -min(present * leaves, absent * spare),
                 min(absent * leaves, present * spare));
}

}  // namespace vlbm::detail
