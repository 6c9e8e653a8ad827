// Radial geometry in the limited sweep. The sweeps for gravity and for viscosity have these terms
// too, and skip them on a plain grid, so that no pair of the three needs a sweep of its own.
#pragma once

#include <type_traits>

#include "vlbm/level/moments/terms.hpp"
#include "vlbm/level/radial/radial_source.hpp"

namespace vlbm::detail {

template <GasDynamics Law, std::destructible Planar>
class RadialTerms : public Planar {
  using T = PackOf<Law>;

 public:
  using Radial = RadialSource<Law>;
  static constexpr bool keeps_uniform_flow = false;

  VLBM_INLINE explicit RadialTerms(const SweptPack<Law>& pack)
      : Planar(pack), linearised_(pack.linearised) {
    if (pack.block.radii) {
      hoop_strain_ =
          linearised_.derived().velocity[Law::dimension - 1] / pack.block.radius(pack.at.offset);
      widening_ = T(pack.block.radii.power) * hoop_strain_;
    }
  }

  /// These give u_r / r, and what it adds to the divergence, both times a cell's width.
  [[nodiscard]] VLBM_INLINE T hoop_strain() const { return hoop_strain_; }
  [[nodiscard]] VLBM_INLINE T widening() const { return widening_; }

  [[nodiscard]] VLBM_INLINE State<Law, T> rate() const {
    State<Law, T> sum = Planar::rate();
    const T thinning = widening_ * linearised_.state()[Law::density];
    sum[Law::density] += thinning;
    sum[Law::energy] += thinning * linearised_.derived().sound_squared;
    return sum;
  }

 private:
  const Linearisation<Law, T>& linearised_;
  T hoop_strain_ = 0;
  T widening_ = 0;
};

template <GasDynamics Law, std::destructible Planar>
using WithRadialTerms = std::conditional_t<(Law::dimension < 3), RadialTerms<Law, Planar>, Planar>;

}  // namespace vlbm::detail
