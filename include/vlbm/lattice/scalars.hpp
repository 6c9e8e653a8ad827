// Keeps passive scalars within [0, 1] without touching the flow. Of rho Y, only the excess over
// what the density carries at the cell's own Y is scaled, and that excess sums to zero.
#pragma once

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm::detail {

/// Gives the largest factor in [0, 1] that keeps fraction * density + factor * excess in [0,
/// density].
template <Number T>
VLBM_INLINE T bounded_factor(T fraction, T density, T excess) {
  const T room = max(T(0), select(excess > 0, 1 - fraction, fraction) * density);
  return select(abs(excess) > room, room / abs(excess), T(1));
}

/// `f` is any populations whose sum is w.
template <ConservationLaw Law, Number T, int Count>
VLBM_INLINE void bound_scalars(const State<Law, T>& w, Vec<State<Law, T>, Count>& f) {
  VLBM_UNROLL
  for (int k = first_scalar<Law>(); k < Law::components; ++k) {
    const T fraction = w[k] / w[0];
    Vec<T, Count> excess;
    T factor = 1;
    VLBM_UNROLL
    for (int link = 0; link < f.size; ++link) {
      excess[link] = f[link][k] - fraction * f[link][0];
      factor = min(factor, bounded_factor(fraction, f[link][0], excess[link]));
    }
    VLBM_UNROLL
    for (int link = 0; link < f.size; ++link) {
      f[link][k] -= (1 - factor) * excess[link];
    }
  }
}

}  // namespace vlbm::detail
