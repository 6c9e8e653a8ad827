// The limited collision. It reads a slope from the populations that arrived, limits it against the
// face neighbours, and rebuilds f* from it. limited/links.hpp has the formulas.
#pragma once

#include <limits>

#include "vlbm/lattice/limited/admissible.hpp"
#include "vlbm/lattice/limited/links.hpp"

namespace vlbm {

/// Names the limited collision, as a set-up's `relaxation`. It has nothing to tune.
struct LimitedCollision {};

/// Gives the populations f* that leave a cell of state w. What they leave of w rests, so the next
/// state is w less their sum, plus the sum of those that arrive. `neighbours` has the present state
/// that each link points to. `differences` has f(+a) - f(-a), by axis, of the populations that
/// arrived at old_link_speed; before the first step, leave both out.
template <ConservationLaw Law, Number T>
Populations<Law, T> limited_collide(
    const Law& law, const State<Law, T>& w, const Populations<Law, T>& neighbours,
    double link_speed, const Vec<State<Law, T>, Law::dimension>& differences = {},
    double old_link_speed = std::numeric_limits<double>::infinity()) {
  using Links = Lattice<Law::dimension>;
  const detail::LinkFactors<Law::dimension, T> factors(link_speed, old_link_speed);
  detail::Linearisation<Law, T> linearised;
  linearised.centre_on(law, w);
  detail::Sides<Law, T> sides;
  for (int link = 0; link < Links::links; ++link) {
    sides[link] = detail::side_towards(law, linearised, neighbours[link], link, factors);
  }
  detail::Slopes<Law, T> slopes;
  detail::limit_slopes<Law, T>(
      linearised, sides, [&](int axis) { return differences[axis]; }, factors, slopes);
  const auto weights = detail::weights_of(sides);
  Populations<Law, T> g;
  detail::for_each_population<Law, T>(
      linearised, sides, slopes, factors.half_slowness,
      [&](int link, const State<Law, T>& sent) { g[link] = linearised.to_conserved(sent); });
  detail::bound_link_scalars<Law>(w, g);
  if (const auto clear = detail::is_clearly_admissible(law, w, linearised.positives(), g, weights,
                                                       factors.half_slowness);
      !all(clear)) {
    g = select(clear, g, detail::made_admissible(law, w, g, weights, factors.half_slowness));
  }
  for (int link = 0; link < Links::links; ++link) {
    g[link] += detail::shared_weight<Law::dimension>(weights[link]) * (w + neighbours[link]);
  }
  return g;
}

}  // namespace vlbm
