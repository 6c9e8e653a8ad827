// Radial geometry, for Euler with the limited collision. The last coordinate is the radius.
#pragma once

#include <concepts>

#include "vlbm/core/language/inner.hpp"
#include "vlbm/level/moments/scheme.hpp"
#include "vlbm/level/radial/levels.hpp"
#include "vlbm/level/radial/terms.hpp"
#include "vlbm/level/unequal_cells.hpp"

namespace vlbm {

/// This is for 2-D: x runs along the axis of symmetry, and y away from it. There is no swirl.
struct Axisymmetric {};

/// This is for 1-D: x is the distance from an axis.
struct Cylindrical {};

/// This is for 1-D: x is the distance from a point.
struct Spherical {};

namespace detail {

template <class Kind, int D>
concept RadialIn = (D == 2 && std::same_as<Kind, Axisymmetric>) ||
                   (D == 1 && (std::same_as<Kind, Cylindrical> || std::same_as<Kind, Spherical>));

}  // namespace detail

/// Coordinates are Cartesian, or are made from one of those three.
template <ConservationLaw Law>
class Coordinates {
 public:
  Coordinates() = default;

  template <detail::RadialIn<Law::dimension> Kind>
  requires detail::GasDynamics<Law> Coordinates(Kind /*kind*/)
      : inner_(sweep(std::same_as<Kind, Spherical> ? 2 : 1)) {}

 private:
  friend detail::Inner;
  static detail::RadialKernel<Law> sweep(int power);
  detail::RadialKernel<Law> inner_;
};

template <ConservationLaw Law>
detail::RadialKernel<Law> Coordinates<Law>::sweep([[maybe_unused]] int power) {
  if constexpr (Law::dimension == 3) {
    return {};  // no constructor asks, but an explicit instantiation does
  } else {
    return {power,
            detail::limited_kernel<Law, detail::RadialTerms<Law, detail::PlainTerms<Law>>>(),
            &detail::measure_radial_speed<Law>,
            &detail::weigh_entering<Law>,
            &detail::weigh_leaving<Law>,
            &detail::recentre_children<Law>,
            detail::UnequalCells<Law>::compiled(),
            &detail::moment_scheme<Law>};
  }
}

}  // namespace vlbm
