// Exact sums over many packs of states, at a few vector additions for each.
#pragma once

#include "vlbm/engine/arrays.hpp"
#include "vlbm/physics/exact_totals.hpp"

namespace vlbm::detail {

/// This is where a block's step books what it adds to the cells.
template <ConservationLaw Law>
struct SourceAccount {
  ExactTotals<Law>* totals;
  double volume_share;                ///< of a coarsest cell
  const typename Law::Real* weights;  ///< of the block's cells, or null if all are 1

  [[nodiscard]] VLBM_INLINE PackOf<Law> volumes(WholePack at) const {
    return weights == nullptr ? PackOf<Law>(volume_share) : volume_share * load(weights, at);
  }
};

/// Two running sums hold twice the digits of a number. What even they would round off goes straight
/// to the exact totals.
template <ConservationLaw Law>
class PackTotals {
  using T = PackOf<Law>;

 public:
  explicit PackTotals(ExactTotals<Law>& totals) : totals_(&totals) {}

  VLBM_INLINE void add(const State<Law, T>& terms) {
    const State<Law, T> lost = add_to(low_, add_to(high_, rounded(terms)));
    T largest = 0;
    VLBM_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      largest = max(largest, abs(lost[k]));
    }
    if (any(largest > 0)) [[unlikely]] {
      hand_over(*totals_, lost);
    }
  }

  /// Call this once, after the last term.
  void finish() const {
    hand_over(*totals_, high_);
    hand_over(*totals_, low_);
  }

 private:
  /// Adds by Knuth's two-sum, and gives what rounding took.
  VLBM_INLINE static State<Law, T> add_to(State<Law, T>& sum, const State<Law, T>& term) {
    const State<Law, T> before = sum;
    sum = before + term;
    const State<Law, T> taken = sum - before;
    return (before - (sum - taken)) + (term - taken);
  }

  [[gnu::noinline]] static void hand_over(ExactTotals<Law>& totals, const State<Law, T> terms) {
    for (int lane = 0; lane < T::size; ++lane) {
      totals.add(lane_of(terms, lane), 1);
    }
  }

  ExactTotals<Law>* totals_;
  State<Law, T> high_{};
  State<Law, T> low_{};
};

}  // namespace vlbm::detail
