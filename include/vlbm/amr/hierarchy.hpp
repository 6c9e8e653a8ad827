// All levels of a solver, with the transfers between them.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "vlbm/core/mailbox.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/mesh/nesting.hpp"
#include "vlbm/mesh/ring_plan.hpp"

namespace vlbm::detail {

/// What joins a level to the next finer one, on this rank.
template <ConservationLaw Law>
struct Coupling {
  std::vector<RingTransfer<Law::dimension>> transfers;
  std::vector<std::vector<int>> by_coarse_block;
  std::vector<std::vector<int>> by_fine_block;
  Mailbox<typename Law::Real> down;
  Mailbox<typename Law::Real> up;
};

/// Every place is a leaf of exactly one level; covered cells hold no data.
template <ConservationLaw Law>
struct Hierarchy {
  static constexpr int dimension = Law::dimension;

  /// Starts with no blocks at all.
  [[gnu::cold]] Hierarchy(Context<Law> shared, int longest_block_edge)
      : context(std::move(shared)),
        layout(context.grid.levels),
        couplings(context.grid.levels - 1) {
    const BlockRules rules{longest_block_edge, context.team.threads() * context.team.ranks(),
                           PackOf<Law>::size};
    levels.reserve(layout.size());
    for (int number = 0; number < context.grid.levels; ++number) {
      layout[number].level = number;
      layout[number].shape = block_shape(context.grid, number, rules);
      levels.emplace_back(layout[number], context.kernel.probes);
    }
  }

  Context<Law> context;
  Layout<dimension> layout;
  std::vector<Level<Law>> levels;
  std::vector<Coupling<Law>> couplings;    ///< by the coarser level
  Mailbox<typename Law::Real> spare_mail;  ///< for exchanges between steps
  Mailbox<typename Law::Real> regrid_mail;

  /// How many levels there are down to the finest that has leaves.
  [[nodiscard]] int depth() const {
    int count = context.grid.levels;
    while (count > 1 && layout[count - 1].blocks.empty()) {
      --count;
    }
    return count;
  }

  [[nodiscard]] Cover<dimension> cover() const {
    Cover<dimension> regions;
    for (const LevelLayout<dimension>& level : layout) {
      regions.push_back(level.covered);
    }
    return regions;
  }
};

}  // namespace vlbm::detail
