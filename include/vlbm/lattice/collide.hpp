// BGK collision: f* = f_eq(W; c) + (1 - 2 beta) (f - f_eq(W; c_old)), limited to stay admissible.
#pragma once

#include <type_traits>

#include "vlbm/core/compiler.hpp"
#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/lattice/limiter.hpp"
#include "vlbm/lattice/scalars.hpp"

namespace vlbm {

/// The populations that leave a cell at link_speed, from those that arrived at old_link_speed.
/// beta = 1/2 is first order and very diffusive; beta = 1 is second order with no damping.
template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> collide(const Law& law, const Populations<Law, T>& f,
                                        std::type_identity_t<T> beta, double link_speed,
                                        double old_link_speed) {
  const State<Law, T> w = state_of(f);
  Populations<Law, T> post =
      equilibrium(law, w, link_speed) + (1 - 2 * beta) * (f - equilibrium(law, w, old_link_speed));

  const auto clear = detail::is_clearly_admissible(law, w, post);
  if (!all(clear)) [[unlikely]] {
    post = select(clear, post, detail::limit_collision(law, w, post, link_speed));
  }
  detail::bound_scalars<Law>(w, post);
  return post;
}

template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> collide(const Law& law, const Populations<Law, T>& f,
                                        std::type_identity_t<T> beta, double link_speed) {
  return collide(law, f, beta, link_speed, link_speed);
}

}  // namespace vlbm
