// Keeps the limited collision admissible. After streaming, a cell's state is a weighted mean of the
// states in the populations that arrive and in what rested. So it is admissible if those all are.
#pragma once

#include <limits>

#include "vlbm/lattice/limited/cells.hpp"

namespace vlbm::detail {

/// A limited population keeps this share of its positives.
inline constexpr double least_share = 1e-4;

template <ConservationLaw Law, Number T>
using LinkWeights = Vec<T, Lattice<Law::dimension>::links>;

template <ConservationLaw Law, Number T>
VLBM_INLINE LinkWeights<Law, T> link_weights(const DerivedCell<Law, T>& cell, const auto& near,
                                             T half_slowness) {
  LinkWeights<Law, T> weights;
  VLBM_UNROLL
  for (int link = 0; link < weights.size; ++link) {
    weights[link] =
        link_weight(cell, near(link), Lattice<Law::dimension>::axis(link), half_slowness);
  }
  return weights;
}

/// Gives the factor, at most 1, for weights of this sum with which a cell sends no more than it
/// has. The two sides of a face then differ in their weights, so it is 1 as far as rounding allows.
template <ConservationLaw Law, Number T>
VLBM_INLINE T affordable_share(T weights) {
  constexpr double rounding = 1000 * std::numeric_limits<typename Law::Real>::epsilon();
  return min(T(1 - rounding) / weights, T(1));
}

/// This test serves any law.
template <ConservationLaw Law, Number T>
VLBM_INLINE auto are_admissible(const Law& law, const State<Law, T>& w,
                                const Populations<Law, T>& g, const LinkWeights<Law, T>& weights,
                                T half_slowness) {
  const auto least = least_share * law.positives(w);
  const T resting = 1 - sum_over_links(weights);
  const State<Law, T> rest = with_vacuum(law, w, T(-1)) - state_of(g);
  auto clear =
      resting > T(least_share) && all_above(law.positives(state_in(law, rest, resting)), least);
  VLBM_UNROLL
  for (int link = 0; link < g.size; ++link) {
    const auto part = state_in(law, stiffened(law, g[link], link, half_slowness), weights[link]);
    clear = clear && all_above(law.positives(part), least);
  }
  return clear;
}

/// In the lanes that are not clear, draws the populations by one factor towards those of first
/// order, weight W +- Q / (2c). Where a wave has outrun the link speed, those are scaled down too.
template <ConservationLaw Law, Number T, std::copyable Lanes>
[[gnu::noinline]] void fall_back(const Law& law, const State<Law, T>& w,
                                 const LinkWeights<Law, T>& given_weights, T half_slowness,
                                 Lanes clear, Populations<Law, T>& g) {
  using Links = Lattice<Law::dimension>;
  const LinkWeights<Law, T> weights =
      rounded(affordable_share<Law>(sum_over_links(given_weights)) * given_weights);
  const T resting = 1 - sum_over_links(weights);

  Populations<Law, T> anchors;
  T kept_flux = 1;
  for (int link = 0; link < Links::links; ++link) {
    const T signed_slowness = T(Links::sign(link)) * half_slowness;
    anchors[link] =
        stiffened(law, signed_slowness * law.flux(w, Links::axis(link)), link, half_slowness);
    kept_flux =
        min(kept_flux, admissible_factor(law, w, anchors[link] / weights[link], least_share));
  }

  Populations<Law, T> changes;
  T kept = select(resting > T(2 * least_share), T(1), T(0));
  for (int link = 0; link < Links::links; ++link) {
    const State<Law, T> anchor =
        weights[link] * with_vacuum(law, w, T(-1)) + rounded(kept_flux * anchors[link]);
    anchors[link] = stiffened(law, anchor, link, -half_slowness);
    changes[link] = g[link] - anchors[link];
    kept = min(kept, admissible_factor(law, state_in(law, anchor, weights[link]),
                                       changes[link] / weights[link], least_share));
  }
  kept = min(kept, admissible_factor(law, w, (T(-1) / resting) * state_of(changes), least_share));

  for (int link = 0; link < Links::links; ++link) {
    const auto limited = select(kept > 0, anchors[link] + kept * changes[link], anchors[link]);
    assign(g[link], select(clear, g[link], limited));
  }
}

}  // namespace vlbm::detail
