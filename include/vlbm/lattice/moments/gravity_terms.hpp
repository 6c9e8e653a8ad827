// Gravity in the limited collision. Each cell is lifted to its faces as if it were at rest, and
// only the jumps that are left there are limited and damped (Käppeli and Mishra, A&A 587, 2016). So
// gas stays still if between any two cells   p_j - p_i = -(rho_i + rho_j) / 2 (phi_j - phi_i).
#pragma once

#include "vlbm/lattice/moments/links.hpp"

namespace vlbm::detail {

/// These are the steps of the potential, from a cell's centre to the face on each link.
template <ConservationLaw Law, Number T>
using PotentialSteps = Vec<T, Lattice<Law::dimension>::links>;

/// All changes are in the linearisation's basis.
template <GasDynamics Law, Number T>
class GravityTerms {
  static constexpr int dimension = Law::dimension;

 public:
  VLBM_INLINE void centre_on(const Linearisation<Law, T>& linearised,
                             const PotentialSteps<Law, T>& rises) {
    linearised_ = &linearised;
    assign(rises_, rises);
  }

  [[nodiscard]] VLBM_INLINE State<Law, T> half_slope(int axis) const {
    return 0.5 * difference(lift(2 * axis + 1), lift(2 * axis));
  }

  /// Gives -dW/dt times a cell's width, from those slopes and the weight. They cancel in gas at
  /// rest.
  [[nodiscard]] VLBM_INLINE State<Law, T> rate() const {
    State<Law, T> sum{};
    VLBM_UNROLL
    for (int axis = 0; axis < dimension; ++axis) {
      sum += linearised_->jacobian(2 * half_slope(axis), axis);
      sum[Law::momentum + axis] +=
          linearised_->state()[Law::density] * (rises_[2 * axis + 1] - rises_[2 * axis]);
    }
    return sum;
  }

  [[nodiscard]] VLBM_INLINE State<Law, T> lift(int link) const {
    return linearised_->lift(rises_[link]);
  }

  /// The linearised flux of energy lacks the product of the changes in enthalpy and mass flux. At a
  /// floor, which passes none, that would heat or cool the gas at first order.
  [[nodiscard]] VLBM_INLINE T enthalpy_flux(int link, const AxisStates<Law, T>& half_slopes) const {
    const int axis = Lattice<dimension>::axis(link);
    return lift(link)[Law::energy] * (T(1) / linearised_->state()[Law::density]) *
           half_slopes[axis][Law::momentum + axis];
  }

  /// Gives the curvature of a cell's pressure at its faces along an axis. It cancels between cells
  /// of one width, but a level's edge needs it to see the same pressure from both sides.
  [[nodiscard]] VLBM_INLINE T edge_pressure(int axis,
                                            const State<Law, T>& limited_half_slope) const {
    const T below = rises_[2 * axis];
    const T above = rises_[2 * axis + 1];
    const T half_step = (limited_half_slope + half_slope(axis))[Law::density];
    return (2 * linearised_->state()[Law::density] * (above + below) -
            half_step * (above - below)) /
           6;
  }

 private:
  const Linearisation<Law, T>* linearised_;
  PotentialSteps<Law, T> rises_;
};

/// Gives the energy that lifts the masses on a cell's links from its centre to the faces. Those
/// that `arrive` come through the opposite face. Gravity does this work on all mass that crosses,
/// which conserves the total energy.
template <ConservationLaw Law, Number T>
VLBM_INLINE T lifting_work(const PotentialSteps<Law, T>& rises, const Populations<Law, T>& g,
                           bool arrive) {
  PotentialSteps<Law, T> work;
  VLBM_UNROLL
  for (int link = 0; link < g.size; ++link) {
    work[link] =
        rounded(rises[arrive ? Lattice<Law::dimension>::opposite(link) : link] * g[link][0]);
  }
  return sum_over_links(work);
}

/// Gives the momentum that the weight of the mean density adds in a step.
template <GasDynamics Law, Number T>
VLBM_INLINE State<Law, T> weight_gain(const State<Law, T>& before, const State<Law, T>& after,
                                      const PotentialSteps<Law, T>& rises, T half_slowness) {
  State<Law, T> gain{};
  const T impulse = half_slowness * (before[Law::density] + after[Law::density]);
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    gain[Law::momentum + axis] = rounded(impulse * (rises[2 * axis] - rises[2 * axis + 1]));
  }
  return gain;
}

}  // namespace vlbm::detail
