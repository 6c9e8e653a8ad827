// Viscosity in the limited sweep. Each side of a face adds half of the viscous flux there to its
// link, from the jump across the face and its own differences along it. So levels conserve it as
// they do the rest.
#pragma once

#include <algorithm>

#include "vlbm/level/moments/neighbourhood.hpp"
#include "vlbm/level/moments/terms.hpp"
#include "vlbm/level/viscous/coefficients.hpp"

namespace vlbm::detail {

template <GasDynamics Law, std::destructible Inviscid>
class ViscousTerms : public Inviscid {
  using T = PackOf<Law>;
  using Real = typename Law::Real;
  using Change = State<Law, T>;
  using Links = Lattice<Law::dimension>;

 public:
  static constexpr bool diffuses = true;
  static constexpr bool keeps_uniform_flow = false;

  VLBM_INLINE explicit ViscousTerms(const SweptPack<Law>& pack)
      : Inviscid(pack),
        pack_(pack),
        by_(checked_coefficients(pack.law, *pack.settings.transport, pack.settings.width,
                                 pack.linearised.state(), pack.at.offset,
                                 pack.edge != nullptr ? pack.edge->used : (1U << T::size) - 1)) {}

  [[nodiscard]] VLBM_INLINE T diffusion_speed() const { return by_.speed; }

  [[nodiscard]] VLBM_INLINE T hoop_stress() const {
    return normal_stress(by_, Inviscid::hoop_strain(), divergence_);
  }

  VLBM_INLINE void find_fluxes(const Neighbourhood<Law>& near, const auto& derived) {
    const auto& gas = pack_.linearised.derived();
    const Change own = diffusing(pack_.law, pack_.linearised.state(), gas.velocity, gas.pressure);
    Populations<Law, T> across;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      const Change other = diffusing(pack_.law, near.neighbour(link), derived[link].velocity,
                                     derived[link].pressure);
      assign(across[link], Links::sign(link) > 0 ? other - own : own - other);
    }
    const auto* edge = pack_.edge;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      if (edge != nullptr && edge->level_edge[link] != 0) [[unlikely]] {
        assign(across[link], select(mask_of<Real>(edge->level_edge[link]),
                                    across[Links::opposite(link)], across[link]));
      }
    }
    AxisStates<Law, T> along;
    VLBM_UNROLL
    for (int axis = 0; axis < Law::dimension; ++axis) {
      assign(along[axis], 0.5 * (across[2 * axis] + across[2 * axis + 1]));
    }
    T widening = -0.0;
    if constexpr (Present<typename Inviscid::Radial>) {
      divergence_ = widening = Inviscid::widening();
      VLBM_UNROLL
      for (int axis = 0; axis < Law::dimension; ++axis) {
        divergence_ += along[axis][Law::momentum + axis];
      }
    }
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      assign(fluxes_[link], viscous_flux<Law>(by_, Links::axis(link), Links::sign(link), own,
                                              across[link], along, widening));
      if (edge != nullptr && edge->notes[link] != edge->none) [[unlikely]] {
        const PackedStates<Law> notes = pack_.block.extra(edge->notes[link]);
        const Mask<Real> no_slip = mask_of<Real>(edge->no_slip[link]);
        notes.set(SideNote::viscous_flux,
                  select(no_slip, notes.get(SideNote::viscous_flux), fluxes_[link]));
        assign(fluxes_[link],
               select(no_slip, 2 * notes.get(SideNote::viscous_flux), fluxes_[link]));
      }
    }
  }

  [[nodiscard]] VLBM_INLINE Change difference(int axis, const Change& d) const {
    return Inviscid::difference(axis, d) - rounded((0.5 / pack_.settings.old_link_speed) *
                                                   (fluxes_[2 * axis] + fluxes_[2 * axis + 1]));
  }

  [[nodiscard]] VLBM_INLINE Change population(int link, Change b, const auto& side,
                                              const Slopes<Law, T>& slopes, T half_slowness) const {
    Change flux = fluxes_[link];
    if (const auto* edge = pack_.edge; edge != nullptr && edge->notes[link] != edge->none)
        [[unlikely]] {
      pack_.block.extra(edge->notes[link]).set(SideNote::weight, {side.weight});
      assign(flux, select(mask_of<Real>(edge->no_slip[link]), Change{}, flux));
    }
    // Shear is damped at the speed of the flow, not of sound (Thornber and others, J. Comput. Phys.
    // 227, 2008). Doing the same for the normal velocity lets noise grow.
    const int axis = Links::axis(link);
    VLBM_UNROLL
    for (int k = Law::momentum; k < Law::energy; ++k) {
      if (k != Law::momentum + axis) {
        b[k] += T(Links::sign(link)) * side.spared * (T(0.5) * side.step[k] - slopes.half[axis][k]);
      }
    }
    return Inviscid::population(link, b, side, slopes, half_slowness) +
           rounded((Links::sign(link) * half_slowness) * flux);
  }

  /// A given state sends its half of the flux. A no-slip wall is a slip wall that sends all of it.
  static State<Law> entering(const Law& law, const EdgeFaces<Law>& block, const Face& face,
                             const Condition<Law>& condition,
                             const LinkFactors<Law::dimension, Real>& factors) {
    if (std::holds_alternative<Outflow>(condition)) {
      return Inviscid::entering(law, block, face, condition, factors);
    }
    const int inward = Links::opposite(face.link);
    State<Law> change = Real(Links::sign(inward)) * factors.half_slowness *
                        block.note(face, SideNote::viscous_flux);
    State<Law> g;
    if (is_wall<Law>(condition)) {
      g = law.mirror(block.sent(face.link, face.offset), Links::axis(inward));
      change *= 2;
    } else {
      g = Inviscid::entering(law, block, face, condition, factors);
      std::fill(change.begin() + Law::scalar, change.end(),
                0);  // they must stay within their bounds
    }
    return admissibly_changed(law, g, change, inward, block.note(face, SideNote::weight)[0],
                              factors.half_slowness);
  }

 private:
  SweptPack<Law> pack_;
  TransportCoefficients<T> by_;
  Populations<Law, T> fluxes_;
  T divergence_;
};

}  // namespace vlbm::detail
