// The equilibrium: f_eq(+-a) = W / (2D) +- Q_a(W) / (2c).
#pragma once

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {
namespace detail {

/// Each link holds W / (2D). This divides, since a rounded 1/6 would make totals drift.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> even_share(const State<Law, T>& w) {
  return w / Lattice<Law::dimension>::links;
}

template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> even_shares(const State<Law, T>& w) {
  return Populations<Law, T>::filled(even_share<Law>(w));
}

/// Gives f(+-a) +- weight * Q_a(W).
template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> with_flux(const Law& law, Populations<Law, T> f,
                                          const State<Law, T>& w, T weight) {
  using Links = Lattice<Law::dimension>;
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const State<Law, T> carried = weight * law.flux(w, axis);
    f[Links::link(axis, -1)] -= carried;
    f[Links::link(axis, +1)] += carried;
  }
  return f;
}

constexpr double flux_weight(double link_speed) { return 0.5 / link_speed; }

}  // namespace detail

/// Gives f_eq on every link, for a state w and a link speed above 0.
template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> equilibrium(const Law& law, const State<Law, T>& w,
                                            double link_speed) {
  return detail::with_flux(law, detail::even_shares<Law>(w), w,
                           static_cast<T>(detail::flux_weight(link_speed)));
}

namespace detail {

template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> non_equilibrium(const Law& law, const Populations<Law, T>& f,
                                                double link_speed) {
  return f - equilibrium(law, state_of(f), link_speed);
}

}  // namespace detail

/// Multiplies f - f_eq, which is proportional to the width of the cell, by a factor: 1 / r for a
/// child after a split, and r for a parent after a merge. W stays as it is.
template <ConservationLaw Law, Number T>
Populations<Law, T> rescale(const Law& law, const Populations<Law, T>& f, double factor,
                            double link_speed) {
  return f + (factor - 1) * detail::non_equilibrium(law, f, link_speed);
}

}  // namespace vlbm
