// A block as the limited sweep goes over it: in aligned packs. One that has a face to anything but
// the block's own leaves is an edge pack, and is completed only when those faces have been
// supplied.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "vlbm/core/language/assert.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/mesh/block_plan.hpp"

namespace vlbm::detail {

/// These name what is kept for a face on a side of the domain or an obstacle.
struct SideNote {
  enum : int {
    outside,  ///< before the sweep, the neighbour at a no-slip wall; after it, what left on the
              ///< opposite link
    weight,
    viscous_flux,
    count
  };
};

template <int D>
struct EdgePack {
  /// This holds, for each link, the lanes whose face there is of some kind.
  using ByLink = std::array<LaneBits, 2 * D>;
  static constexpr int none = -1;

  int offset = 0;
  LaneBits used = 0;
  ByLink foreign{};     ///< not towards a leaf of this block; all unused lanes too
  ByLink wall{};        ///< in this step
  ByLink outflow{};     ///< in this step
  ByLink no_slip{};     ///< those of the walls, in this step
  ByLink given{};       ///< in this step
  ByLink level_edge{};  ///< towards coarser or finer leaves, or cut cells
  // These are places among the block's extra states.
  std::array<int, 2 * D> notes{};  ///< the SideNotes, where a face may be more than a slip wall
  int slopes = none;  ///< of ring cells: their slopes, `ahead`, and their state before the source
  /// Gives the lanes whose link has its full weight, which another level knows without being told.
  /// An outflow shows the cell what it has on the other side.
  [[nodiscard]] unsigned open(int link) const {
    return level_edge[link] | (outflow[link] & level_edge[Lattice<D>::opposite(link)]);
  }

  [[nodiscard]] bool meets_other_level() const {
    unsigned lanes = 0;
    for (const LaneBits on_link : level_edge) {  // comparing arrays would call memcmp
      lanes |= on_link;
    }
    return lanes != 0;
  }
};

struct PackStep {
  int offset;
  int slot;  ///< in the window of populations
  int edge;  ///< its place among the edge packs, or EdgePack::none
};

template <int D>
class PackPlan {
 public:
  static constexpr int longest_batch = 16;  ///< packs, from the first to the last

  List<PackStep> packs;  ///< in the order of their offsets
  List<EdgePack<D>> edges;
  Index<D> reach{};                ///< packs between neighbours along each axis
  std::array<int, 2 * D> steps{};  ///< offsets between neighbours along each link
  int window = 0;                  ///< packs whose populations must be kept at a time
  int extras = 0;
  int first_work = 0;    ///< under gravity, each edge pack has an extra from this one on
  int first_radial = 0;  ///< likewise in radial geometry
  int origin = 0;        ///< the offset of the block's first cell
  int first_row = 0;     ///< that cell's last coordinate

  PackPlan() = default;

  PackPlan(const BlockPlan& plan, const BlockShape<D>& shape, const Index<D>& corner,
           const Grid<D>& grid, bool viscous)
      : origin(shape.origin),
        first_row(corner[D - 1]),
        lanes_(shape.lanes),
        first_(plan.leaves.front().offset / lanes_) {
    for (int axis = 0; axis < D; ++axis) {
      reach[axis] = divide_up(shape.stride[axis], lanes_);
    }
    for (int link = 0; link < 2 * D; ++link) {
      steps[link] = distance(shape.stride, Lattice<D>::step(link));
    }
    window = 2 * reach[D - 1] + longest_batch + 1;
    find_packs(plan);
    const auto keep_notes = [&](const Face& face, bool needed) {
      int& place = edges[edge_of(face.offset / lanes_)].notes[face.link];
      if (needed && place == EdgePack<D>::none) {
        place = std::exchange(extras, extras + SideNote::count);
      }
    };
    for (const Face& face : plan.solid_faces) {
      mark(&EdgePack<D>::wall, face.offset, face.link, true);
      keep_notes(face, viscous);
    }
    for (const Face& face : plan.cut_faces) {
      mark(&EdgePack<D>::level_edge, face.offset, face.link, true);
    }
    for (const Face& face : plan.boundary_faces) {
      keep_notes(face, viscous || !grid.wall[face.link]);
    }
  }

  [[nodiscard]] int edge_of(int pack) const {
    VLBM_ASSERT(edge_of_[pack - first_] != EdgePack<D>::none);
    return edge_of_[pack - first_];
  }

  /// Gives the slot of the pack that a link points to.
  [[nodiscard]] VLBM_INLINE int slot_beside(int slot, int link) const {
    const int step = Lattice<D>::axis(link) == 0 ? 1 : reach[Lattice<D>::axis(link)];
    if (Lattice<D>::sign(link) > 0) {
      return slot + step - (slot + step >= window ? window : 0);
    }
    return slot - step + (slot < step ? window : 0);
  }

  /// Says whether a cell's face on a link is of a kind.
  void mark(typename EdgePack<D>::ByLink EdgePack<D>::*kind, int cell, int link, bool is) {
    EdgePack<D>& edge = edges[edge_of(cell / lanes_)];
    const unsigned lane = 1U << (cell - edge.offset);
    VLBM_ASSERT((edge.used & edge.foreign[link] & lane) != 0);
    LaneBits& bits = (edge.*kind)[link];
    bits = static_cast<LaneBits>(is ? bits | lane : bits & ~lane);
  }

  /// Adds an extra state for each edge pack, and gives the place of the first.
  int add_extra_for_each_edge() {
    return std::exchange(extras, extras + static_cast<int>(edges.size()));
  }

  void keep_slopes_of(int cell) {
    if (int& place = edges[edge_of(cell / lanes_)].slopes; place == EdgePack<D>::none) {
      place = extras;
      extras += D + 2;
    }
  }

 private:
  void find_packs(const BlockPlan& plan) {
    const int margin = reach[D - 1];
    const int count = plan.leaves.back().offset / lanes_ + 2 - first_;
    const unsigned all = (1U << lanes_) - 1;
    List<LaneBits> padded(count + 2 * margin);
    LaneBits* const used = padded.data() + margin;
    for (const auto* strips : {&plan.leaves, &plan.cut}) {  // the second takes its cells out again
      for (const Strip& strip : *strips) {
        const unsigned bits = ((1U << strip.length) - 1) << (strip.offset % lanes_);
        used[strip.offset / lanes_ - first_] ^= static_cast<LaneBits>(bits & all);
        used[strip.offset / lanes_ - first_ + 1] ^= static_cast<LaneBits>(bits >> lanes_);
      }
    }
    edge_of_.assign(count, EdgePack<D>::none);
    packs.reserve(plan.leaves.size());
    for (int i = 0; i < count; ++i) {
      if (used[i] == 0) {
        continue;
      }
      EdgePack<D> edge{(first_ + i) * lanes_, used[i]};
      edge.notes.fill(EdgePack<D>::none);
      unsigned any_foreign = 0;
      for (int link = 0; link < 2 * D; ++link) {
        const unsigned next = used[i + Lattice<D>::sign(link) * reach[Lattice<D>::axis(link)]];
        const unsigned beside = link == 0   ? edge.used << 1U | next >> (lanes_ - 1)
                                : link == 1 ? edge.used >> 1U | next << (lanes_ - 1)
                                            : next;
        edge.foreign[link] = static_cast<LaneBits>(all & ~(beside & edge.used));
        any_foreign |= edge.foreign[link];
      }
      if (any_foreign != 0) {
        edge_of_[i] = static_cast<int>(edges.size());
        edges.push_back(edge);
      }
      packs.push_back({edge.offset, i % window, edge_of_[i]});
    }
  }

  int lanes_ = 1;
  int first_ = 0;  ///< the first pack that holds a leaf
  List<int> edge_of_;
};

}  // namespace vlbm::detail
