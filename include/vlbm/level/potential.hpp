// Gravity that holds an atmosphere still, and conserves the energy together with the potential's.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

#include "vlbm/core/inner.hpp"
#include "vlbm/level/limited/kernel.hpp"
#include "vlbm/level/radial/terms.hpp"
#include "vlbm/physics/gravity.hpp"

namespace vlbm {
namespace detail {

template <ConservationLaw Law>
struct GravityKernel {
  std::function<double(const Point<Law::dimension>&)> potential;
  LimitedKernel<Law> limited;

  explicit operator bool() const { return static_cast<bool>(potential); }
};

template <class Rule, int D>
concept GivesPotential =
    std::is_invocable_r_v<double, const Rule&, Point<D>> && std::copy_constructible<Rule>;

}  // namespace detail

/// Made from Gravity, or from a callable that gives the potential energy of a unit mass at a
/// position, on several threads; or empty. It is for Euler with the limited collision.
template <ConservationLaw Law>
class Potential {
 public:
  Potential() = default;

  Potential(const Gravity<Law::dimension>& uniform) requires detail::IsEuler<Law>
      : Potential([g = uniform.acceleration](const Point<Law::dimension>& x) {
        return -dot(g, x);
      }) {}

  template <detail::GivesPotential<Law::dimension> Rule>
  requires detail::IsEuler<Law> Potential(Rule rule) : inner_{std::move(rule), sweep()} {}

 private:
  friend detail::Inner;
  static detail::LimitedKernel<Law> sweep();
  detail::GravityKernel<Law> inner_;
};

template <ConservationLaw Law>
detail::LimitedKernel<Law> Potential<Law>::sweep() {
  return detail::limited_kernel<Law, detail::WithRadialTerms<Law, detail::PulledTerms<Law>>>();
}

}  // namespace vlbm
