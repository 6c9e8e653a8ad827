// BGK collision: f* = f_eq(W; c) + (1 - 2 beta) (f - f_eq(W; c_old)), limited to stay admissible.
#pragma once

#include <type_traits>

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/lattice/limiter.hpp"
#include "vlbm/lattice/scalars.hpp"

namespace vlbm {
namespace detail {

/// This is the collision before the limiter. Both equilibria share W / (2D) and Q, which gives   f*
/// = W / (2D) + (1 - 2 beta) (f - W / (2D)) +- (1 / (2c) - (1 - 2 beta) / (2 c_old)) Q.
template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> relax(const Law& law, const Populations<Law, T>& f, T beta,
                                      T weight, T old_weight) {
  const State<Law, T> w = state_of(f);
  const auto shares = Populations<Law, T>::filled(rounded(even_share<Law>(w)));
  const T kept = 1 - 2 * beta;
  Populations<Law, T> post =
      with_flux(law, shares + kept * (f - shares), w, weight - kept * old_weight);
  bound_scalars<Law>(w, post);
  return post;
}

/// Limits the populations of the few cells that are not clearly admissible after relax.
template <ConservationLaw Law, Number T>
Populations<Law, T> limit(const Law& law, const State<Law, T>& w, const Populations<Law, T>& post,
                          double link_speed) {
  auto limited =
      limit_towards(law, admissible_equilibrium(law, w, link_speed), post, retained_share);
  bound_scalars<Law>(w, limited);
  return limited;
}

}  // namespace detail

/// Gives the populations that leave a cell at link_speed, from those that arrived at
/// old_link_speed. beta = 1/2 is first order and very diffusive; beta = 1 is second order with no
/// damping.
template <ConservationLaw Law, Number T>
Populations<Law, T> collide(const Law& law, const Populations<Law, T>& f,
                            std::type_identity_t<T> beta, double link_speed,
                            double old_link_speed) {
  const State<Law, T> w = state_of(f);
  const auto post = detail::relax(law, f, beta, static_cast<T>(detail::flux_weight(link_speed)),
                                  static_cast<T>(detail::flux_weight(old_link_speed)));
  const auto clear = detail::is_clearly_admissible(law, w, post);
  return all(clear) ? post : select(clear, post, detail::limit(law, w, post, link_speed));
}

/// Does the same where the link speed has not changed.
template <ConservationLaw Law, Number T>
Populations<Law, T> collide(const Law& law, const Populations<Law, T>& f,
                            std::type_identity_t<T> beta, double link_speed) {
  return collide(law, f, beta, link_speed, link_speed);
}

/// A collision of your own: collision(law, f, link_speed, old_link_speed) gives, for a pack of
/// cells, the populations that leave. It conserves if they have the sum of f. Keeping them
/// admissible is up to it.
template <class Rule, class Law>
concept Collision = std::copy_constructible<Rule> && ConservationLaw<Law> &&
    requires(const Rule collision, const Law law, const Populations<Law, detail::PackOf<Law>> f) {
  { collision(law, f, 1.0, 1.0) } -> std::same_as<Populations<Law, detail::PackOf<Law>>>;
};

}  // namespace vlbm
