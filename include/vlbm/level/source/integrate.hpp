// Integrates a source over a span of time in a pack of cells: by the midpoint rule in each lane
// where that is stable and meets the tolerance, and implicitly in the others.
#pragma once

#include <bit>

#include "vlbm/level/source/rosenbrock.hpp"

namespace vlbm::detail {

/// `correction` is what the midpoint rule adds to Euler's `change`. The terms of a Taylor series
/// shrink by a steady factor, so the rule's own error is about correction^2 / change.
template <Number T, int N>
VLBM_INLINE auto midpoint_is_enough(const Vec<T, N>& change, const Vec<T, N>& correction,
                                    const Vec<T, N>& scales) {
  const T tolerance(source_tolerance);
  T largest_change(1e-12);
  T largest_correction = 0;
  T excess = 0;
  VLBM_UNROLL
  for (int k = 0; k < N; ++k) {
    const T per_scale = T(1) / max(scales[k], T(1e-30));
    const T changed = per_scale * abs(change[k]);
    const T corrected = per_scale * abs(correction[k]);
    largest_change = max(largest_change, changed);
    largest_correction = max(largest_correction, corrected);
    excess = max(excess, square(corrected) - tolerance * max(changed, tolerance));
  }
  return excess <= 0 && largest_correction <= T(0.5) * largest_change;
}

template <ConservationLaw Law>
struct IntegratedPack {
  State<Law, PackOf<Law>> state;
  unsigned failed;  ///< a bit for each lane
};

template <ConservationLaw Law, SourceTerm<Law> Term>
[[gnu::noinline]] void integrate_implicitly(const Law& law, const Term& term,
                                            const State<Law, PackOf<Law>> w,
                                            const Vec<PackOf<Law>, Law::dimension> position,
                                            TimeSpan span, IntegratedPack<Law>& result) {
  for (unsigned lanes = result.failed; lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    const typename Rosenbrock<Law>::Rate rate = [&](const State<Law>& state, double time) {
      return rate_of_one<Law>(term, state, lane_of(position, lane), time);
    };
    const Integrated<Law> one = Rosenbrock<Law>(law, rate, span).integrate(lane_of(w, lane));
    set_lane(result.state, lane, one.state);
    result.failed ^= one.finished ? 1U << lane : 0U;
  }
}

/// Lanes that are not `wanted` may come back with anything. The `suspect` ones are done implicitly.
template <ConservationLaw Law, SourceTerm<Law> Term, Number T = PackOf<Law>>
VLBM_INLINE IntegratedPack<Law> integrate_source(const Law& law, const Term& term,
                                                 const State<Law, T>& w,
                                                 const Vec<T, Law::dimension>& position,
                                                 TimeSpan span, unsigned wanted,
                                                 unsigned suspect = 0) {
  const double half = 0.5 * span.duration;
  const State<Law, T> at_start = rate<Law>(term, w, position, span.inside(0));
  const State<Law, T> midway = w + half * at_start;
  const auto positive = is_positive(law, midway);
  const State<Law, T> at_middle =
      rate<Law>(term, select(positive, midway, w), position, span.start + half);
  const State<Law, T> next = w + span.duration * at_middle;
  const auto good =
      positive && is_valid_input(law, next) &&
      midpoint_is_enough(span.duration * at_start, span.duration * (at_middle - at_start),
                         component_scales(law, w));
  IntegratedPack<Law> result{next, wanted & (suspect | ~bits_of(good))};
  if (result.failed != 0) [[unlikely]] {
    integrate_implicitly(law, term, w, position, span, result);
  }
  return result;
}

}  // namespace vlbm::detail
