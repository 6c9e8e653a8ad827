// What gravity does to the packs of a block as they stream.
#pragma once

#include <bit>
#include <concepts>
#include <type_traits>

#include "vlbm/lattice/moments/gravity_terms.hpp"
#include "vlbm/level/moments/edge_faces.hpp"
#include "vlbm/level/source/pack_totals.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, Place<typename Law::Real> At>
VLBM_INLINE auto rises_at(const EdgeFaces<Law>& block, const At& at) {
  const auto own = load(block.potential, at);
  PotentialSteps<Law, std::remove_const_t<decltype(own)>> rises;
  VLBM_UNROLL
  for (int link = 0; link < block.links; ++link) {
    rises[link] = (load(block.potential + block.plan->steps[link], at) - own) / 2;
  }
  return rises;
}

template <GasDynamics Law>
class GravitySource {
  using T = PackOf<Law>;

 public:
  GravitySource(const Law& law, const EdgeFaces<Law>& block, double link_speed,
                const SourceAccount<Law>& account)
      : law_(law),
        block_(block),
        half_slowness_(0.5 / link_speed),
        account_(account),
        gains_(*account.totals) {}

  [[nodiscard]] VLBM_INLINE T work_to_send(WholePack at, const Populations<Law, T>& sent) const {
    return lifting_work<Law>(weighed_rises(at), sent, false);
  }

  /// Applies gravity to a pack that has just taken in what arrived; `notes` are as in
  /// gravity_notes. It is never inlined, so that inner packs and edge packs get the same bits.
  [[gnu::noinline]] void apply(WholePack at, unsigned used, const State<Law, T>& before,
                               const Populations<Law, T>& arrived, const State<Law, T>& notes) {
    const Mask<typename Law::Real> leaves = mask_of<typename Law::Real>(used);
    const auto rises = weighed_rises(at);
    const auto after = block_.cells[0].read(at);
    const auto first = cast<T>(lane_of(after, std::countr_zero(used)));
    auto gain = weight_gain<Law>(before, after, rises, half_slowness_);
    VLBM_UNROLL
    for (int k = Law::momentum; k < Law::energy; ++k) {
      gain[k] += notes[k];
    }
    gain[Law::energy] = lifting_work<Law>(rises, arrived, true) - notes[0];
    gain = select(leaves, gain, State<Law, T>{});
    gain = select(leaves, affordable(law_, select(leaves, after, first), gain), gain);
    block_.cells[0].write(at, after + gain);
    gains_.add(account_.volumes(at) * gain);
  }

  void finish() const { gains_.finish(); }

 private:
  /// Gives the rises, each times its face's area over the cell's volume.
  [[nodiscard]] VLBM_INLINE PotentialSteps<Law, T> weighed_rises(WholePack at) const {
    auto rises = rises_at(block_, at);
    if (block_.radii) {
      const auto excess = rounded(block_.radii.excess_areas(block_.radius(at.offset)));
      for (int side = 0; side < 2; ++side) {
        T& rise = rises[block_.links - 2 + side];
        rise = rounded(rise * (1 + excess[side]));
      }
    }
    return rises;
  }

  const Law& law_;
  EdgeFaces<Law> block_;
  T half_slowness_;
  SourceAccount<Law> account_;
  PackTotals<Law> gains_;
};

}  // namespace vlbm::detail
