// The equilibrium: f_eq(+-a) = W / (2D) +- Q_a(W) / (2c).
#pragma once

#include "vlbm/core/compiler.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> equilibrium(const Law& law, const State<Law, T>& w,
                                            double link_speed) {
  using Links = Lattice<Law::dimension>;
  const State<Law, T> share = w / Links::links;  // a rounded 1/6 would make totals drift
  Populations<Law, T> f;
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const State<Law, T> carried = (0.5 / link_speed) * law.flux(w, axis);
    f[Links::link(axis, -1)] = share - carried;
    f[Links::link(axis, +1)] = share + carried;
  }
  return f;
}

namespace detail {

/// The populations of a cell whose state is changed from outside, with f - f_eq kept.
template <ConservationLaw Law, Number T>
VLBM_INLINE Populations<Law, T> with_state(const Law& law, const Populations<Law, T>& f,
                                           const State<Law, T>& w, double link_speed) {
  return equilibrium(law, w, link_speed) + (f - equilibrium(law, state_of(f), link_speed));
}

}  // namespace detail
}  // namespace vlbm
