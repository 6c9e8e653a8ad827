// From the refined cells to blocks and their owners.
#pragma once

#include "vlbm/amr/level_stack.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/memory.hpp"

namespace vlbm::detail {

inline void require_memory(double bytes, double cells) {
  const double installed = installed_bytes();
  require(
      bytes <= installed,
      "a mesh of {:.3g} cells needs {:.3g} GB on each rank, but this machine has {:.3g} GB: use "
      "fewer cells or levels, larger blocks, or more ranks",
      cells, bytes / 1e9, installed / 1e9);
}

/// Collective. Refuses a mesh that cannot fit in memory before anything large is made.
template <ConservationLaw Law>
Layout<Law::dimension> lay_out(const LevelStack<Law>& stack,
                               const RefinedCells<Law::dimension>& refined_cells) {
  const auto& grid = stack.context.grid;
  const Team& team = stack.context.team;
  const auto block_bytes = [&](int level) {
    return static_cast<double>(stack.levels[level].pool->length() * sizeof(typename Law::Real));
  };
  Layout<Law::dimension> layout(grid.levels);
  double cells = 0;
  double least_bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    layout[level] = leaves_of(grid, refined_cells, level, stack.layout[level].shape);
    for (const auto& box : layout[level].leaves) {
      cells += volume(box.extent());
      least_bytes += volume(box.extent()) / volume(layout[level].shape.cells) * block_bytes(level);
    }
  }
  team.attempt([&] { require_memory(least_bytes / team.ranks(), cells); });
  team.for_each(grid.levels,
                [&](int level, int /*thread*/) { make_blocks(layout[level], team.ranks()); });
  double bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    bytes += static_cast<double>(layout[level].blocks.size()) * block_bytes(level);
  }
  team.attempt([&] { require_memory(bytes / team.ranks(), cells); });
  team.agree();
  return layout;
}

}  // namespace vlbm::detail
