// Gravity that holds an atmosphere still, and conserves the energy together with the potential's.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

#include "vlbm/core/language/inner.hpp"
#include "vlbm/level/gravity/level_edge.hpp"
#include "vlbm/level/gravity/regrid.hpp"
#include "vlbm/level/moments/scheme.hpp"
#include "vlbm/level/radial/terms.hpp"
#include "vlbm/physics/gravity.hpp"

namespace vlbm {
namespace detail {

template <class Rule, int D>
concept GivesPotential =
    std::is_invocable_r_v<double, const Rule&, Point<D>> && std::copy_constructible<Rule>;

}  // namespace detail

/// A Potential is made from Gravity, or from a callable that gives the potential energy of a unit
/// mass at a position, on several threads; or it is empty. It is for Euler with the limited
/// collision.
template <ConservationLaw Law>
class Potential {
 public:
  Potential() = default;

  Potential(const Gravity<Law::dimension>& uniform) requires detail::GasDynamics<Law>
      : Potential([g = uniform.acceleration](const Point<Law::dimension>& x) {
        return -dot(g, x);
      }) {}

  template <detail::GivesPotential<Law::dimension> Rule>
  requires detail::GasDynamics<Law> Potential(Rule rule) : inner_{std::move(rule), passes()} {}

 private:
  friend detail::Inner;
  static typename detail::GravityKernel<Law>::Passes passes();
  detail::GravityKernel<Law> inner_;
};

template <ConservationLaw Law>
typename detail::GravityKernel<Law>::Passes Potential<Law>::passes() {
  return {
      detail::limited_kernel<Law, detail::WithRadialTerms<Law, detail::HydrostaticTerms<Law>>>(),
      &detail::has_no_seam<Law>,
      &detail::sample_potential<Law>,
      &detail::cross_interface_under_gravity<Law>,
      &detail::hydrostatic_slopes<Law>,
      &detail::potential_energy_of_split<Law>,
      &detail::with_work<Law>,
      detail::UnequalCells<Law>::compiled(),
      &detail::moment_scheme<Law>};
}

}  // namespace vlbm
