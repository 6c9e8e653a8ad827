// Which cells are split and merged between two layouts that are nowhere more than one level apart,
// and where the old layout holds the data for that.
#pragma once

#include "vlbm/core/language/list.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/geometry/cells/region.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm::detail {

/// A Supply has parents that are read from one old block: its leaves, or the means of its leaves if
/// it is a level finer.
template <int D>
struct Supply {
  int level;
  int block;
  bool merged;
  int to_rank;
  Box<D> parents;
  Index<D> shift;  ///< periodic, from the old block to the window
};

/// A box of parents that are split into, or merged from, their children, for one new block.
template <int D>
struct Conversion {
  bool split;
  int parent_level;
  int block;
  Box<D> parents;
  int first_supply;
  int end_supply;

  [[nodiscard]] int level() const { return split ? parent_level + 1 : parent_level; }

  /// Gives the parents that are read: a split also needs the neighbours, for its slopes.
  [[nodiscard]] Box<D> window() const { return grown(parents, split ? 1 : 0); }
};

template <int D>
struct RegridPlan {
  List<Conversion<D>> conversions;
  List<Supply<D>> supplies;
};

/// Adds a conversion with its supplies, leaving out those that a rank neither sends nor receives.
template <int D>
void add_conversion(const Grid<D>& grid, const Layout<D>& old, Conversion<D> conversion,
                    bool use_means, int target_rank, int rank, RegridPlan<D>& plan) {
  conversion.first_supply = static_cast<int>(plan.supplies.size());
  const auto add_supplies = [&](int level, int factor) {
    const Box<D> window = refined(conversion.window(), factor);
    old[level].for_each_near(grid, window, [&](int block, const Index<D>& shift) {
      if (rank == target_rank || rank == old[level].blocks[block].owner) {
        old[level].blocks[block].leaves.for_each_within(
            shifted(window, -shift), [&](const Box<D>& part) {
              plan.supplies.push_back({level, block, level > conversion.parent_level, target_rank,
                                       coarsened(part, factor), shift / factor});
            });
      }
    });
  };
  if (conversion.split) {
    add_supplies(conversion.parent_level, 1);
  }
  if (use_means) {
    add_supplies(conversion.parent_level + 1, grid.ratio);
  }
  conversion.end_supply = static_cast<int>(plan.supplies.size());
  if (conversion.end_supply > conversion.first_supply) {
    plan.conversions.push_back(conversion);
  }
}

/// Only in a nested old layout are all the children of a split cell's neighbour sure to be leaves.
template <int D>
RegridPlan<D> plan_regrid(const Grid<D>& grid, const Layout<D>& old, const Layout<D>& next,
                          bool old_is_nested, int rank) {
  RegridPlan<D> plan;
  for (int level = 0; level + 1 < grid.levels; ++level) {
    for (const bool split : {true, false}) {
      const LevelLayout<D>& target = next[split ? level + 1 : level];
      const int ratio = split ? grid.ratio : 1;
      const Region<D> parents = split ? next[level].covered - old[level].covered
                                      : old[level].covered - next[level].covered;
      for (const BlockLayout<D>& part :
           cut_into_blocks(parents - grid.solid[level], target.shape.cells / ratio)) {
        const int block = target.find(part.key);
        VLBM_ASSERT(block >= 0);
        for (const Box<D>& box : part.leaves) {
          add_conversion(grid, old, {split, level, block, box, 0, 0}, !split || old_is_nested,
                         target.blocks[block].owner, rank, plan);
        }
      }
    }
  }
  return plan;
}

}  // namespace vlbm::detail
