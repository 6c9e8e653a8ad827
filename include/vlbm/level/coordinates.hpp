// Radial geometry, for Euler with the limited collision. The last coordinate is the radius.
#pragma once

#include <concepts>

#include "vlbm/core/inner.hpp"
#include "vlbm/level/limited/kernel.hpp"
#include "vlbm/level/radial/terms.hpp"

namespace vlbm {

/// In 2-D: x runs along the axis of symmetry, and y away from it. There is no swirl.
struct Axisymmetric {};

/// In 1-D: x is the distance from an axis.
struct Cylindrical {};

/// In 1-D: x is the distance from a point.
struct Spherical {};

namespace detail {

template <ConservationLaw Law>
struct RadialKernel {
  int power = 0;
  LimitedKernel<Law> limited{};
  double (*measure)(const Law&, const EdgeFaces<Law>&, const BlockPlan&) = nullptr;

  explicit operator bool() const { return power > 0; }
};

template <class Kind, int D>
concept RadialIn = (D == 2 && std::same_as<Kind, Axisymmetric>) ||
                   (D == 1 && (std::same_as<Kind, Cylindrical> || std::same_as<Kind, Spherical>));

}  // namespace detail

/// Cartesian, or made from one of those three.
template <ConservationLaw Law>
class Coordinates {
 public:
  Coordinates() = default;

  template <detail::RadialIn<Law::dimension> Kind>
  requires detail::IsEuler<Law> Coordinates(Kind /*kind*/)
      : inner_(sweep(std::same_as<Kind, Spherical> ? 2 : 1)) {}

 private:
  friend detail::Inner;
  static detail::RadialKernel<Law> sweep(int power);
  detail::RadialKernel<Law> inner_;
};

template <ConservationLaw Law>
detail::RadialKernel<Law> Coordinates<Law>::sweep(int power) {
  return {power, detail::limited_kernel<Law, detail::RadialTerms<Law, detail::PlainTerms<Law>>>(),
          &detail::measure_crowding<Law>};
}

}  // namespace vlbm
