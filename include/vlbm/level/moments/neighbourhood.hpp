// What the limited collision reads of a pack and around it.
#pragma once

#include <array>
#include <bit>
#include <cstddef>

#include "vlbm/level/moments/edge_faces.hpp"

namespace vlbm::detail {

/// Says whether two vectors are equal in every lane.
template <std::floating_point Real, int N>
VLBM_INLINE bool is_same(const Vec<Pack<Real>, N>& a, const Vec<Pack<Real>, N>& b) {
  Mask<Real> same{simd::Register<Real>::equal(a[0].lanes, b[0].lanes)};
  VLBM_UNROLL
  for (int k = 1; k < N; ++k) {
    same = same && Mask<Real>{simd::Register<Real>::equal(a[k].lanes, b[k].lanes)};
  }
  return all(same);
}

/// It points into the block, or to an edge pack's own copy. So all packs go through one piece of
/// code, and the bits do not depend on where blocks end.
template <ConservationLaw Law>
struct Neighbourhood {
  using Real = typename Law::Real;
  static constexpr int links = Lattice<Law::dimension>::links;

  Real* centre;
  std::ptrdiff_t spacing;
  const std::array<int, links>* steps;  ///< to each link's neighbour

  [[nodiscard]] VLBM_INLINE State<Law, PackOf<Law>> state() const { return at(0); }
  [[nodiscard]] VLBM_INLINE State<Law, PackOf<Law>> neighbour(int link) const {
    return at((*steps)[link]);
  }

  /// This is a first look, which most packs in varied flow fail.
  [[nodiscard]] VLBM_INLINE bool may_be_uniform() const {
    return is_same<Real, 1>({state()[Law::components - 1]},
                            {neighbour(links - 1)[Law::components - 1]});
  }

  /// Says whether all cells have the state of all their neighbours.
  [[nodiscard]] VLBM_INLINE bool is_uniform() const {
    VLBM_UNROLL
    for (int link = 0; link < links; ++link) {
      if (!is_same(state(), neighbour(link))) {
        return false;
      }
    }
    return true;
  }

 private:
  [[nodiscard]] VLBM_INLINE State<Law, PackOf<Law>> at(std::ptrdiff_t offset) const {
    return Field<Real, Law::components>{centre, spacing}.read(WholePack{offset});
  }
};

/// An edge pack's neighbourhood, with admissible states where there is no cell, or no neighbour of
/// its own level.
template <ConservationLaw Law>
class FilledNeighbourhood {
  using Real = typename Law::Real;
  using Links = Lattice<Law::dimension>;
  using States = PackedStates<Law>;

 public:
  [[gnu::noinline]] Neighbourhood<Law> fill(const Law& law, const EdgeFaces<Law>& block,
                                            const EdgePack<Law::dimension>& edge,
                                            const Neighbourhood<Law> stored) {
    const MomentFields<Law>& cells = block.cells;
    const States copy{copy_.data()};
    const unsigned unused = ((1U << States::lanes) - 1) & ~edge.used;
    auto w = stored.state();
    if (unused != 0) {
      const auto first = cells[0].read(edge.offset + std::countr_zero(edge.used));
      w = select(mask_of<Real>(unused), cast<PackOf<Law>>(first), w);
      for (int part = 1; part < cells.parts; ++part) {  // no leaf owns these lanes
        const WholePack at{edge.offset};
        cells[part].write(at, select(mask_of<Real>(unused), decltype(w){}, cells[part].read(at)));
      }
    }
    copy.set(0, w);
    unsigned outflow = 0;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      auto neighbour = stored.neighbour(link);
      if (const unsigned none = unused | edge.outflow[link] | edge.level_edge[link]; none != 0) {
        neighbour = select(mask_of<Real>(none), w, neighbour);
      }
      if (edge.wall[link] != 0) {
        neighbour =
            select(mask_of<Real>(edge.wall[link]), law.mirror(w, Links::axis(link)), neighbour);
      }
      if (edge.no_slip[link] != 0) {
        neighbour = select(mask_of<Real>(edge.no_slip[link]),
                           block.extra(edge.notes[link]).get(SideNote::outside), neighbour);
      }
      copy.set(1 + link, neighbour);
      outflow |= edge.outflow[link];
    }
    for (int link = 0; link < Links::links && outflow != 0; ++link) {
      copy.set(1 + link, select(mask_of<Real>(edge.outflow[link]),
                                copy.get(1 + Links::opposite(link)), copy.get(1 + link)));
    }
    return {copy.data, States::lanes, &steps};
  }

 private:
  static constexpr std::array<int, Links::links> steps = [] {
    std::array<int, Links::links> result{};
    for (int link = 0; link < Links::links; ++link) {
      result[link] = (1 + link) * States::length;
    }
    return result;
  }();

  alignas(PackOf<Law>) std::array<Real, (1 + Links::links) * States::length> copy_;
};

}  // namespace vlbm::detail
