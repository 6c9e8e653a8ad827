// From the refined cells to blocks and their owners.
#pragma once

#include "vlbm/amr/level_stack.hpp"
#include "vlbm/core/error.hpp"

namespace vlbm::detail {

/// The most that a block takes: its arrays; with several levels, their copy for repeating a step,
/// and the states for a tagger; the potential and the weights; and a share for what crosses its
/// faces, and the plans of that.
template <ConservationLaw Law>
double block_bytes(const LevelStack<Law>& stack, int level) {
  const double array = stack.layout[level].shape.length;
  const auto own = static_cast<double>(stack.levels[level].pool->length());
  const bool refines = stack.context.grid.levels > 1;
  const double numbers = own * (refines ? 2.25 : 1.05) +
                         array * ((refines ? Law::components : 0) +
                                  (stack.context.gravity ? 1 : 0) + (stack.context.radial ? 1 : 0));
  return numbers * sizeof(typename Law::Real);
}

template <ConservationLaw Law>
void require_memory(const LevelStack<Law>& stack, double bytes, double cells) {
  const Team& team = stack.context.team;
  const double here = bytes * team.network().ranks_on_machine() / team.ranks();
  require(here <= stack.memory_limit,
          "a mesh of {:.3g} cells needs {:.3g} GB of memory on this machine, but the limit is "
          "{:.3g} GB: use "
          "fewer cells or levels, larger blocks, or more machines",
          cells, here / 1e9, stack.memory_limit / 1e9);
}

/// Collective. Refuses a mesh that cannot fit in memory before anything large is made.
template <ConservationLaw Law>
Layout<Law::dimension> lay_out(const LevelStack<Law>& stack,
                               const RefinedCells<Law::dimension>& refined_cells) {
  const auto& grid = stack.context.grid;
  const Team& team = stack.context.team;
  Layout<Law::dimension> layout(grid.levels);
  double cells = 0;
  double least_bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    layout[level] = leaves_of(grid, refined_cells, level, stack.layout[level].shape);
    for (const auto& box : layout[level].leaves) {
      cells += volume(box.extent());
      least_bytes +=
          volume(box.extent()) / volume(layout[level].shape.cells) * block_bytes(stack, level);
    }
  }
  team.attempt([&] { require_memory(stack, least_bytes, cells); });
  team.for_each(grid.levels,
                [&](int level, int /*thread*/) { make_blocks(layout[level], team.ranks()); });
  double bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    bytes += static_cast<double>(layout[level].blocks.size()) * block_bytes(stack, level);
  }
  team.attempt([&] { require_memory(stack, bytes, cells); });
  team.agree();
  return layout;
}

}  // namespace vlbm::detail
