// What blocks of one level send each other after a sweep.
#pragma once

#include <utility>

#include "vlbm/core/directions.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/mesh/transfer_list.hpp"

namespace vlbm::detail {

/// The population that arrives in a cell on a link.
struct Arrival {
  CellPair cell;
  int link;
};

/// A transfer goes from the first block to the second, which may be the same one across a seam.
struct HaloTransfer {
  BlockPair blocks;
  List<Arrival> arrivals;  ///< across the faces between the two
  List<Arrival> sideways;  ///< in covered cells, for the slopes of BGK's ring cells
  List<CellPair> ghosts;

  [[nodiscard]] bool empty() const { return ghosts.empty(); }
};

/// Visits (list, cells, link) for the populations that `sender` sends and the leaves in `receiver`
/// need.
template <int D, std::invocable<List<Arrival> HaloTransfer::*, Box<D>, int> Visit>
void for_each_arrival(const Grid<D>& grid, const LevelLayout<D>& layout, const Box<D>& sender,
                      const Box<D>& receiver, const Visit& visit) {
  using Links = Directions<D>;
  for (int link = 0; link < Links::links; ++link) {
    const Box<D> reached = intersection(receiver, shifted(sender, Links::step(link)));
    if (reached.empty()) {
      continue;
    }
    visit(&HaloTransfer::arrivals, reached, link);
    // A ring cell takes its slopes from what its neighbours send in the same direction.
    for (int sideways = 0; sideways < Links::links; ++sideways) {
      if (Links::axis(sideways) != Links::axis(link)) {
        grid.for_each_within(layout.level, layout.covered, shifted(reached, Links::step(sideways)),
                             [&](const Box<D>& covered) {
                               visit(&HaloTransfer::sideways, shifted(covered, -Links::step(link)),
                                     sideways);
                             });
      }
    }
  }
}

template <int D>
HaloTransfer plan_halo(const Grid<D>& grid, const LevelLayout<D>& layout, BlockPair blocks) {
  const BlockLayout<D>& source = layout.blocks[blocks.first];
  const BlockLayout<D>& target = layout.blocks[blocks.second];
  const Box<D> window = grown(target.bounds, ghost_width<D>);
  HaloTransfer transfer{blocks, {}, {}, {}};
  grid.for_each_image(layout.level, window, [&](const Index<D>& shift) {
    if (blocks.first == blocks.second && shift == Index<D>{}) {
      return;
    }
    const int apart = distance(layout.shape.stride, target.corner - source.corner - shift);
    const auto both = [&](const Index<D>& cell) {
      const int offset = layout.offset(blocks.second, cell);
      return CellPair{offset + apart, offset};
    };
    source.leaves.for_each_within(shifted(window, -shift), [&](const Box<D>& part) {
      const Box<D> sender = shifted(part, shift);
      for (const Box<D>& receiver : target.leaves) {
        const Box<D> ghosts = intersection(sender, grown(receiver, ghost_width<D>));
        if (ghosts.empty()) {
          continue;
        }
        for_each_index(ghosts,
                       [&](const Index<D>& cell) { transfer.ghosts.push_back(both(cell)); });
        for_each_arrival(grid, layout, sender, receiver,
                         [&](auto list, const Box<D>& reached, int link) {
                           for_each_index(reached, [&](const Index<D>& cell) {
                             if (!grid.is_cut(layout.level, cell) &&
                                 !grid.is_cut(layout.level, cell - Directions<D>::step(link))) {
                               (transfer.*list).push_back({both(cell), link});
                             }
                           });
                         });
      }
    });
  });
  return transfer;
}

/// Gives the transfers that start or end on a rank.
template <int D>
List<HaloTransfer> plan_halos(const Team& team, const Grid<D>& grid, const LevelLayout<D>& layout,
                              int rank) {
  List<BlockPair> pairs;
  for (int own = layout.first_of(rank), end = layout.first_of(rank + 1); own < end; ++own) {
    layout.for_each_near(grid, grown(layout.blocks[own].bounds, ghost_width<D>),
                         [&](int other, const Index<D>& /*shift*/) {
                           pairs.push_back({other, own});
                           if (layout.blocks[other].owner != rank) {
                             pairs.push_back({own, other});
                           }
                         });
  }
  return plan_transfers<HaloTransfer>(
      team, std::move(pairs), [&](BlockPair blocks) { return plan_halo(grid, layout, blocks); });
}

}  // namespace vlbm::detail
