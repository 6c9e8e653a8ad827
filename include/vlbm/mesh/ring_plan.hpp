// What the blocks of two neighbouring levels send each other. A ring cell is a coarse leaf that
// shares a face with fine leaves.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "vlbm/core/directions.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/mesh/transfer_list.hpp"

namespace vlbm::detail {

/// This says where a slope finds its value on one side of a cell.
enum class Neighbour : std::uint8_t { none, leaf, mirror_image };

template <int D>
struct RingFace {
  int coarse;  ///< the ring cell
  int fine;    ///< the lowest of the fine cells that it faces
  int link;    ///< from the ring cell into them
  std::array<Neighbour, 2 * D> neighbours;
  bool is_new = true;  ///< it was no ring face in the step before the mesh was made
};

/// A transfer joins a coarse block, which comes first, and a fine one. A fine offset in a pair of
/// cells is that of the first child.
template <int D>
struct RingTransfer {
  BlockPair blocks;
  List<RingFace<D>> faces;
  List<CellPair> fine_ghosts;    ///< coarse leaves near the fine ones
  List<CellPair> coarse_ghosts;  ///< covered cells near the coarse leaves

  [[nodiscard]] bool empty() const { return coarse_ghosts.empty(); }
};

/// `box` holds the cell and only leaves, which spares most searches.
template <int D>
std::array<Neighbour, 2 * D> tangential_neighbours(const Grid<D>& grid,
                                                   const LevelLayout<D>& layout, const Box<D>& box,
                                                   const Index<D>& cell, int normal_axis) {
  std::array<Neighbour, 2 * D> neighbours{};
  for (int link = 0; link < Directions<D>::links; ++link) {
    const Index<D> next = cell + Directions<D>::step(link);
    if (Directions<D>::axis(link) == normal_axis) {
      continue;
    }
    if (box.contains(next) || layout.leaves.contains(grid.wrapped(layout.level, next))) {
      neighbours[link] = Neighbour::leaf;
    } else if (grid.faces_wall(layout.level, cell, link)) {
      neighbours[link] = Neighbour::mirror_image;
    }
  }
  return neighbours;
}

/// Adds what passes between one box of coarse leaves and one of fine leaves, whose parents a
/// periodic shift brings near it.
template <int D>
void add_contact(const Grid<D>& grid, const LevelLayout<D>& coarse, const LevelLayout<D>& fine,
                 const Box<D>& leaves, const Box<D>& children, const Index<D>& shift,
                 RingTransfer<D>& transfer) {
  using Links = Directions<D>;
  const Box<D> parents = shifted(coarsened(children, grid.ratio), shift);
  const auto both = [&](const Index<D>& cell) {
    return CellPair{coarse.offset(transfer.blocks.first, cell),
                    fine.offset(transfer.blocks.second, grid.ratio * (cell - shift))};
  };
  for_each_index(intersection(parents, grown(leaves, ghost_width<D>)),
                 [&](const Index<D>& cell) { transfer.coarse_ghosts.push_back(both(cell)); });
  for_each_index(intersection(leaves, grown(parents, divide_up(ghost_width<D>, grid.ratio))),
                 [&](const Index<D>& cell) { transfer.fine_ghosts.push_back(both(cell)); });
  for (int link = 0; link < Links::links; ++link) {
    const int axis = Links::axis(link);
    const Index<D> across = along<D>(axis, Links::sign(link) > 0 ? grid.ratio : -1);
    for_each_index(
        intersection(leaves, shifted(parents, -Links::step(link))), [&](const Index<D>& cell) {
          // Boxes may share a parent. Its face goes with the one that has the lowest fine cell.
          if (children.contains(grid.ratio * (cell - shift) + across)) {
            const CellPair at = both(cell);
            transfer.faces.push_back({at.first, at.second + distance(fine.shape.stride, across),
                                      link,
                                      tangential_neighbours(grid, coarse, leaves, cell, axis)});
          }
        });
  }
}

template <int D>
RingTransfer<D> plan_ring(const Grid<D>& grid, const LevelLayout<D>& coarse,
                          const LevelLayout<D>& fine, BlockPair blocks) {
  const BlockLayout<D>& coarse_block = coarse.blocks[blocks.first];
  const Box<D> window = grown(coarse_block.bounds, ghost_width<D>);
  RingTransfer<D> transfer{blocks, {}, {}, {}};
  grid.for_each_image(coarse.level, window, [&](const Index<D>& shift) {
    for (const Box<D>& children : fine.blocks[blocks.second].leaves) {
      const Box<D> reach = grown(shifted(coarsened(children, grid.ratio), shift), ghost_width<D>);
      for (const Box<D>& leaves : coarse_block.leaves) {
        if (overlap(leaves, reach)) {
          add_contact(grid, coarse, fine, leaves, children, shift, transfer);
        }
      }
    }
  });
  return transfer;
}

/// Gives the transfers that start or end on a rank.
template <int D>
List<RingTransfer<D>> plan_rings(const Team& team, const Grid<D>& grid,
                                 const LevelLayout<D>& coarse, const LevelLayout<D>& fine,
                                 int rank) {
  List<BlockPair> pairs;
  for (int own = fine.first_of(rank), end = fine.first_of(rank + 1); own < end; ++own) {
    const Box<D> window = grown(coarsened(fine.blocks[own].bounds, grid.ratio), ghost_width<D>);
    coarse.for_each_near(grid, window, [&](int other, const Index<D>& /*shift*/) {
      pairs.push_back({other, own});
    });
  }
  const bool owns_all = fine.first_of(rank + 1) - fine.first_of(rank) == std::ssize(fine.blocks);
  for (int own = coarse.first_of(rank), end = coarse.first_of(rank + 1); !owns_all && own < end;
       ++own) {
    const Box<D> window = refined(grown(coarse.blocks[own].bounds, ghost_width<D>), grid.ratio);
    fine.for_each_near(grid, window, [&](int other, const Index<D>& /*shift*/) {
      pairs.push_back({own, other});
    });
  }
  return plan_transfers<RingTransfer<D>>(team, std::move(pairs), [&](BlockPair blocks) {
    return plan_ring(grid, coarse, fine, blocks);
  });
}

}  // namespace vlbm::detail
