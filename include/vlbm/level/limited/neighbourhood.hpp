// What the limited collision reads of a pack and around it.
#pragma once

#include <array>
#include <bit>
#include <cstddef>

#include "vlbm/level/limited/edge_faces.hpp"

namespace vlbm::detail {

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

  /// Whether all cells have the state of all their neighbours.
  [[nodiscard]] VLBM_INLINE bool is_uniform() const {
    VLBM_UNROLL
    for (int k = Law::components - 1; k >= 0; --k) {
      auto same = is_equal(state()[k], neighbour(0)[k]);
      VLBM_UNROLL
      for (int link = 1; link < links; ++link) {
        same = same && is_equal(state()[k], neighbour(link)[k]);
      }
      if (!all(same)) {
        return false;
      }
    }
    return true;
  }

 private:
  VLBM_INLINE static Mask<Real> is_equal(Pack<Real> a, Pack<Real> b) {
    return {simd::Register<Real>::equal(a.lanes, b.lanes)};
  }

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
  [[gnu::flatten, gnu::noinline]] Neighbourhood<Law> fill(const Law& law,
                                                          const EdgeFaces<Law>& block,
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
