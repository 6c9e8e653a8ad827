// Keeps the limited collision admissible. After streaming, a cell's state is a weighted mean of the
// g that arrive and of what rested, each over its weight. So it is admissible if those all are.
#pragma once

#include "vlbm/lattice/limited/admissible.hpp"
#include "vlbm/lattice/limiter.hpp"
#include "vlbm/lattice/moments/links.hpp"
#include "vlbm/lattice/scalars.hpp"

namespace vlbm::detail {

/// Gives the values on the links, and then what they leave of the whole.
template <std::copyable Value, int Links>
VLBM_INLINE Vec<Value, Links + 1> with_rest(const Vec<Value, Links>& on_links, const Value& whole) {
  Vec<Value, Links + 1> parts;
  VLBM_UNROLL
  for (int link = 0; link < Links; ++link) {
    parts[link] = on_links[link];
  }
  parts[Links] = whole - sum_over_links(on_links);
  return parts;
}

template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> stiffened(const Law& law, Populations<Law, T> g, T weight) {
  VLBM_UNROLL
  for (int link = 0; link < g.size; ++link) {
    assign(g[link], stiffened(law, g[link], link, weight));
  }
  return g;
}

/// This is a cheap test that spares most cells the limiter.
template <ConservationLaw Law, Number T>
VLBM_INLINE auto is_clearly_admissible(const Law& law, const State<Law, T>& w,
                                       const IsVec auto& positives, const Populations<Law, T>& g,
                                       const LinkWeights<Law, T>& link_weights, T half_slowness) {
  const auto parts = with_rest(stiffened(law, g, half_slowness), w);
  const auto weights = with_rest(link_weights, T(1));
  const auto least = least_share * positives;
  if constexpr (requires { all_positives_above(law, parts, least); }) {
    T lightest = weights[0];
    VLBM_UNROLL
    for (int i = 1; i < parts.size; ++i) {
      lightest = min(lightest, weights[i]);
    }
    return all_positives_above(law, parts, lightest * least);
  } else {
    auto clear = all_above(law.positives((T(1) / weights[0]) * parts[0]), least);
    VLBM_UNROLL
    for (int i = 1; i < parts.size; ++i) {
      clear = clear && all_above(law.positives((T(1) / weights[i]) * parts[i]), least);
    }
    return clear;
  }
}

template <ConservationLaw Law, Number T>
VLBM_INLINE void bound_link_scalars(const State<Law, T>& w, Populations<Law, T>& g) {
  if constexpr (first_scalar<Law>() < Law::components) {
    auto parts = with_rest(g, w);
    bound_scalars<Law>(w, parts);
    VLBM_UNROLL
    for (int link = 0; link < g.size; ++link) {
      g[link] = parts[link];
    }
  }
}

/// Moves g towards `anchor` by one factor for all links. What rests has the anchor W.
template <ConservationLaw Law, Number T>
Populations<Law, T> limit_links(const Law& law, const State<Law, T>& w,
                                const Populations<Law, T>& anchor, const Populations<Law, T>& g,
                                const LinkWeights<Law, T>& link_weights) {
  const Populations<Law, T> change = g - anchor;
  const auto changes = with_rest(change, State<Law, T>{});
  const auto weights = with_rest(link_weights, T(1));
  T factor = 1;
  for (int i = 0; i < changes.size; ++i) {
    const T scale = T(1) / weights[i];
    factor = min(factor, admissible_factor(law, i < g.size ? scale * anchor[i] : w,
                                           scale * changes[i], least_share));
  }
  return select(factor < 1, anchor + factor * change, g);
}

/// Limits the populations of the few cells that are not clearly admissible. Their anchor is the
/// first-order scheme. Where a wave has outrun the link speed by far, its flux is scaled down as
/// well.
template <ConservationLaw Law, Number T>
Populations<Law, T> made_admissible(const Law& law, const State<Law, T>& w,
                                    const Populations<Law, T>& g,
                                    const LinkWeights<Law, T>& weights, T half_slowness) {
  Populations<Law, T> still;
  for (int link = 0; link < g.size; ++link) {
    still[link] = weights[link] * w;
  }
  const auto anchor =
      limit_links(law, w, still,
                  stiffened(law, with_flux(law, still, w, half_slowness), half_slowness), weights);
  auto limited = stiffened(
      law, limit_links(law, w, anchor, stiffened(law, g, half_slowness), weights), -half_slowness);
  bound_link_scalars<Law>(w, limited);
  return limited;
}

/// Gives a population with as much of a change as leaves it admissible.
template <ConservationLaw Law, std::floating_point Real>
State<Law> admissibly_changed(const Law& law, const State<Law>& g, const State<Law>& change,
                              int link, Real weight, Real half_slowness) {
  const State<Law> anchor = stiffened(law, g, link, half_slowness) / weight;
  return g + admissible_factor(law, anchor, change / weight, least_share) * change;
}

/// Gives what a cell with no slope sends on one link: the gas beyond a boundary. `further`, in the
/// linearisation's basis, is added as far as that is admissible.
template <ConservationLaw Law, std::floating_point Real>
State<Law> sent_from_outside(const Law& law, const Linearisation<Law, Real>& linearised,
                             const typename Linearisation<Law, Real>::Side& side, int link,
                             const LinkFactors<Law::dimension, Real>& factors,
                             State<Law> further = {}) {
  using Links = Lattice<Law::dimension>;
  const State<Law>& w = linearised.state();
  const Real weight = side.weight;
  linearised.spare_slow_waves(further, side, link, {});
  for (int k = first_scalar<Law>(); k < Law::components; ++k) {
    further[k] = 0;  // what enters has the given scalars, and so stays within their bounds
  }
  const State<Law> carried =
      Real(Links::sign(link)) * factors.half_slowness * law.flux(w, Links::axis(link));
  State<Law> sent = w;
  for (const State<Law>& change :
       {stiffened(law, carried, link, factors.half_slowness), linearised.to_conserved(further)}) {
    sent += admissible_factor(law, sent, change / weight, least_share) / weight * change;
  }
  return stiffened(law, weight * sent, link, -factors.half_slowness);
}

}  // namespace vlbm::detail
