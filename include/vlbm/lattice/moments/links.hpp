// The formulas of the limited collision, for any linearisation. With L and R the differences to the
// two neighbours along an axis, and d = f(+a) - f(-a) of the populations that arrived:
//   carried = -2D (d - Q_a / c_old) + (D / c_old^2) A_a (sum over b of A_b (L + R)_b / 2)
//   s       = minmod(0.95 carried + 0.05 (L + R) / 2,  2 L,  2 R)
//   ahead   = -(sum over a of A_a s_a) / (2c)                        the change in half a step
//   g(+-a)  = weight (W +- s / 2 + slow(ahead)) + fast(ahead) / (2D)
//             +- (Q_a + A_a (+-s / 2 + ahead - 0.075 fast(bend))) / (2c)
// The slow part of a change is what moves with the flow, and the fast part is the rest. So contacts
// are carried by an upwind scheme that makes no new extrema.
// A link's weight is the fastest wave through its face over 2c. The population is
// f* = g + (1 / (2D) - weight) (W + neighbour) / 2. That last part is the same from both sides of
// a face and moves nothing, so only g is streamed, and W less the sum of g rests in the cell.
#pragma once

#include <concepts>

#include "vlbm/lattice/lattice.hpp"
#include "vlbm/lattice/limited/admissible.hpp"
#include "vlbm/lattice/moments/gas_linearisation.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, Number T>
using Linearisation = typename LinearisationOf<Law, T>::Type;

/// One state for each axis.
template <ConservationLaw Law, Number T = typename Law::Real>
using AxisStates = Vec<State<Law, T>, Law::dimension>;

template <ConservationLaw Law, Number T>
using Sides = Vec<typename Linearisation<Law, T>::Side, Lattice<Law::dimension>::links>;

/// Gives one side, where no loop over many cells derives the neighbours' quantities beforehand.
template <ConservationLaw Law, Number T>
auto side_towards(const Law& law, const Linearisation<Law, T>& linearised,
                  const State<Law, T>& neighbour, int link,
                  const LinkFactors<Law::dimension, T>& factors) {
  typename Linearisation<Law, T>::Derived derived;
  typename Linearisation<Law, T>::Side side;
  linearised.derive(law, neighbour, derived);
  linearised.look(neighbour, derived, link, factors, side);
  return side;
}

template <std::copyable Side, int Links>
VLBM_INLINE auto weights_of(const Vec<Side, Links>& sides) {
  Vec<decltype(Side::weight), Links> weights;
  VLBM_UNROLL
  for (int link = 0; link < Links; ++link) {
    weights[link] = sides[link].weight;
  }
  return weights;
}

/// The slopes are in the linearisation's basis.
template <ConservationLaw Law, Number T>
struct Slopes {
  AxisStates<Law, T> half;  ///< s / 2: from the centre to the upper face
  AxisStates<Law, T> bend;  ///< R - L, no larger than s
  State<Law, T> ahead;
  T slow_share = 1;  ///< of the entropy wave in `ahead`
};

/// difference_along(axis) gives d. `further` is -dW/dt, times a cell's width, of what the sides'
/// steps do not explain; adding its default costs no instruction.
template <ConservationLaw Law, Number T, int D = Law::dimension, std::invocable<int> Differences>
VLBM_INLINE void limit_slopes(const Linearisation<Law, T>& linearised, const Sides<Law, T>& sides,
                              const Differences& difference_along, const LinkFactors<D, T>& factors,
                              Slopes<Law, T>& slopes,
                              const State<Law, T>& further = State<Law, T>::filled(-0.0)) {
  const auto across = [&](int axis) __attribute__((always_inline)) {
    return rounded(sides[2 * axis].step) + rounded(sides[2 * axis + 1].step);
  };
  State<Law, T> rate = linearised.jacobian(across(0), 0);
  VLBM_UNROLL
  for (int axis = 1; axis < D; ++axis) {
    rate += linearised.jacobian(across(axis), axis);
  }
  rate = factors.of_rate * (rate + 2 * further);
  VLBM_UNROLL
  for (int axis = 0; axis < D; ++axis) {
    const State<Law, T> unlimited =
        linearised.jacobian(rate, axis) + factors.of_central * across(axis) +
        factors.of_difference * linearised.to_basis(difference_along(axis)) +
        factors.of_flux * linearised.flux(axis);
    const State<Law, T>& left = sides[2 * axis].step;
    const State<Law, T>& right = sides[2 * axis + 1].step;
    State<Law, T>& half = slopes.half[axis];
    VLBM_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      half[k] = clamped(unlimited[k], min(max(left[k], right[k]), T(0)),
                        max(min(left[k], right[k]), T(0)));
    }
    linearised.flatten(half, slopes.slow_share, sides[2 * axis], sides[2 * axis + 1], axis);
    VLBM_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      const T size = abs(half[k] + half[k]);
      slopes.bend[axis][k] = clamped(right[k] - left[k], -size, size);
    }
  }
  State<Law, T> half_rate = linearised.jacobian(slopes.half[0], 0);
  VLBM_UNROLL
  for (int axis = 1; axis < D; ++axis) {
    half_rate += linearised.jacobian(slopes.half[axis], axis);
  }
  assign(slopes.ahead, (-2 * factors.half_slowness) * (half_rate + 0.5 * further));
}

/// Gives even + weight face +- flux / (2c), in the linearisation's basis.
template <Number T, int N>
VLBM_INLINE Vec<T, N> link_population(Vec<T, N> even, T weight, const Vec<T, N>& face, int sign,
                                      T half_slowness, const Vec<T, N>& flux) {
  VLBM_UNROLL
  for (int k = 0; k < N; ++k) {
    even[k] =
        multiply_add(weight, face[k], signed_multiply_add(sign, half_slowness, flux[k], even[k]));
  }
  return even;
}

/// Gives what a change b of the state at its face does to a link's population, in the
/// linearisation's basis.
template <ConservationLaw Law, Number T>
VLBM_INLINE State<Law, T> link_response(const Linearisation<Law, T>& linearised,
                                        const State<Law, T>& b, int link, T weight,
                                        T half_slowness) {
  using Links = Lattice<Law::dimension>;
  State<Law, T> carried{};
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension;
       ++axis) {  // with a constant axis, all stays in registers
    carried = axis == Links::axis(link) ? linearised.jacobian(b, axis) : carried;
  }
  return weight * b + (T(Links::sign(link)) * half_slowness) * carried;
}

/// Calls send(link, g), with g in the linearisation's basis and not yet made admissible.
template <ConservationLaw Law, Number T, int D = Law::dimension,
          std::invocable<int, State<Law, T>> Send>
VLBM_INLINE void for_each_population(const Linearisation<Law, T>& linearised,
                                     const Sides<Law, T>& sides, const Slopes<Law, T>& slopes,
                                     T half_slowness, const Send& send) {
  const State<Law, T>& ahead = slopes.ahead;
  State<Law, T> fast_ahead = ahead;
  const State<Law, T> slow_ahead = linearised.take_slow_part(fast_ahead, slopes.slow_share);
  VLBM_UNROLL
  for (int axis = 0; axis < D; ++axis) {
    const State<Law, T>& half = slopes.half[axis];
    const State<Law, T> even =
        T(0.5 / D) * fast_ahead + half_slowness * linearised.jacobian(half, axis);
    const State<Law, T> flux =
        linearised.flux(axis) +
        linearised.jacobian(ahead - T(0.075) * linearised.fast_part(slopes.bend[axis]), axis);
    VLBM_UNROLL
    for (int link = 2 * axis; link < 2 * axis + 2; ++link) {
      const int sign = Lattice<D>::sign(link);
      const State<Law, T> to_face = sign > 0 ? slow_ahead + half : slow_ahead - half;
      State<Law, T> b = link_population(even, sides[link].weight, linearised.own() + to_face, sign,
                                        half_slowness, flux);
      linearised.spare_slow_waves(b, sides[link], link, to_face);
      send(link, b);
    }
  }
}

/// Gives what for_each_population sends where all neighbours have the cell's state: bit for bit, in
/// a linearisation that is repeatable.
template <ConservationLaw Law, Number T, int D = Law::dimension>
VLBM_INLINE State<Law, T> uniform_population(const Linearisation<Law, T>& linearised, int link,
                                             const LinkFactors<D, T>& factors) {
  const int axis = Lattice<D>::axis(link);
  return linearised.to_conserved(
      link_population(State<Law, T>{}, factors.weight(linearised.speed(axis)), linearised.own(),
                      Lattice<D>::sign(link), factors.half_slowness, linearised.flux(axis)));
}

/// Gives the weight of the sum of the two states at a face, in f* - g.
template <int D, Number T>
VLBM_INLINE T shared_weight(T weight) {
  return T(0.25 / D) - T(0.5) * weight;
}

/// Gives f* - g on the lower link of an axis, less that on the upper.
template <int D, Number T, int N>
VLBM_INLINE Vec<T, N> shared_difference(const Vec<T, N>& w, const Vec<T, N>& below, T weight_below,
                                        const Vec<T, N>& above, T weight_above) {
  const T lower = shared_weight<D>(weight_below);
  const T upper = shared_weight<D>(weight_above);
  return difference(lower * below, upper * above) + (lower - upper) * w;
}

}  // namespace vlbm::detail
