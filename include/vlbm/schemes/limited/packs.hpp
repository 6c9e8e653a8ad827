// The collision of one pack. Leaves and ghost cells all go through this one piece of machine code,
// so their bits depend on their states alone.
#pragma once

#include <array>
#include <new>

#include "vlbm/lattice/limited_collision.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
using CellPack = LeanCell<Law, PackOf<Law>>;

template <ConservationLaw Law>
VLBM_INLINE auto& numbers_of(CellPack<Law>& cells) {
  return Inner::of(cells).numbers;
}

template <ConservationLaw Law>
VLBM_INLINE const auto& numbers_of(const CellPack<Law>& cells) {
  return inner_of(cells).numbers;
}

template <ConservationLaw Law>
struct NeighbourPacks {
  std::array<const CellPack<Law>*, Lattice<Law::dimension>::links> packs;

  VLBM_INLINE const CellPack<Law>& operator[](int link) const { return *packs[link]; }
};

/// Adding zero clears the sign of another zero, so that equal states give equal bits.
template <ConservationLaw Law>
[[gnu::noinline]] void derive_pack(const Law& law, const State<Law, PackOf<Law>>& w,
                                   CellPack<Law>& cells) {
  Inner::of(cells).derive(law, w + State<Law, PackOf<Law>>{});
}

template <ConservationLaw Law>
[[gnu::noinline]] void collide_pack(const Law& law, const CellPack<Law>& cells,
                                    const NeighbourPacks<Law>& near, double link_speed,
                                    Populations<Law, PackOf<Law>>& sent) {
  ::new (&sent) Populations<Law, PackOf<Law>>(lean_collide(law, cells, near, link_speed));
}

}  // namespace vlbm::detail
