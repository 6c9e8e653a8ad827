// The limited collision of a law whose waves are not known. With the offsets h_a of the state W,
//   ahead  = -(sum over a of Q_a(W + h_a) - Q_a(W - h_a)) / (2c)        the change in half a step
//   g(+-a) = weight F +- Q_a(F) / (2c),  F = W + ahead +- h_a
#pragma once

#include "vlbm/lattice/limited/admissible.hpp"
#include "vlbm/lattice/limited/offsets.hpp"
#include "vlbm/lattice/limited/scalars.hpp"

namespace vlbm::detail {

/// near(link) is the cell that a link points to.
template <ConservationLaw Law, Number T>
VLBM_INLINE void send_populations(const Law& law, const AnyLawCell<Law, T>& cell, const auto& near,
                                  T half_slowness, Populations<Law, T>& g) {
  using Links = Lattice<Law::dimension>;
  const State<Law, T> w = cell.variables();
  const auto kept = [&](const State<Law, T>& change) {
    return admissible_factor(law, w, change, profile_share);
  };

  Vec<State<Law, T>, Law::dimension> offsets;
  State<Law, T> outflow{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const State<Law, T> left = w - near(2 * axis).variables();
    const State<Law, T> right = near(2 * axis + 1).variables() - w;
    State<Law, T>& offset = offsets[axis];
    for (int k = 0; k < Law::components; ++k) {
      offset[k] = central_offset(left[k], right[k]);
    }
    offset = rounded(min(kept(offset), kept(-offset)) * offset);
    outflow += difference(law.flux(w + offset, axis), law.flux(w - offset, axis));
  }

  const State<Law, T> ahead = rounded(-half_slowness * outflow);
  const LinkWeights<Law, T> weights = link_weights<Law>(cell, near, half_slowness);
  for (int link = 0; link < Links::links; ++link) {
    const T sign = T(Links::sign(link));
    const State<Law, T> change = ahead + sign * offsets[Links::axis(link)];
    const State<Law, T> face = w + kept(change) * change;
    assign(g[link], weights[link] * face +
                        rounded(sign * half_slowness * law.flux(face, Links::axis(link))));
  }
  if (const auto clear = are_admissible(law, w, g, weights, half_slowness); !all(clear)) {
    fall_back(law, w, weights, half_slowness, clear, g);
  }

  for (int k = first_scalar<Law>(); k < Law::components; ++k) {
    const T fraction = w[k] / w[0];
    const T resting = resting_per_sent(w[0], g);
    for (State<Law, T>& sent : g) {
      const T plain = rounded(fraction * sent[0]);
      sent[k] = plain + bounded_excess(sent[k] - plain, fraction, sent[0], resting * sent[0]);
    }
  }
}

}  // namespace vlbm::detail
