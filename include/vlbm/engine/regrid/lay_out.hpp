// From the refined cells to blocks and their owners.
#pragma once

#include <concepts>

#include "vlbm/core/error.hpp"
#include "vlbm/core/parallel/machine.hpp"
#include "vlbm/engine/mesh_data.hpp"

namespace vlbm::detail {

struct MemoryBudget {
  double limit = usable_bytes();
  int scratch_arrays = 0;  ///< that each block gets for tagging
  int other_arrays = 0;    ///< that the engine's user keeps for each block
};

/// Gives the most that a block takes: its arrays; with several levels, their copy for repeating a
/// step, and the scratch arrays; and a share for what crosses its faces, and the plans of that.
template <int D, std::floating_point Real>
double block_bytes(const LevelBlocks<D, Real>& level, bool refines, const MemoryBudget& budget) {
  const auto own = static_cast<double>(level.pool->length());
  const int further = (refines ? budget.scratch_arrays : 0) + budget.other_arrays;
  return (own * (refines ? 2.25 : 1.05) + static_cast<double>(level.spacing() * further)) *
         sizeof(Real);
}

inline void require_memory(const Team& team, double limit, double bytes, double cells) {
  const double here = bytes * team.network().ranks_on_machine() / team.ranks();
  team.attempt([&] {
    require(here <= limit,
            "a mesh of {:.3g} cells needs {:.3g} GB of memory on this machine, but the limit is "
            "{:.3g} GB: use fewer cells or levels, larger blocks, or more machines",
            cells, here / 1e9, limit / 1e9);
  });
}

/// Refuses a mesh that cannot fit in memory before anything large is made. This is collective.
template <int D, std::floating_point Real>
Layout<D> lay_out(const Team& team, const Grid<D>& grid, const MeshData<D, Real>& old,
                  const MemoryBudget& budget, const RefinedCells<D>& refined_cells) {
  const auto bytes_on = [&](int level) {
    return block_bytes(old.levels[level], grid.levels > 1, budget);
  };
  Layout<D> layout(grid.levels);
  double cells = 0;
  double least_bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    layout[level] = leaves_of(grid, refined_cells, level, old.layout[level].shape);
    for (const Box<D>& box : layout[level].leaves) {
      cells += volume(box.extent());
      least_bytes += volume(box.extent()) / volume(layout[level].shape.cells) * bytes_on(level);
    }
  }
  require_memory(team, budget.limit, least_bytes, cells);

  team.for_each(grid.levels,
                [&](int level, int /*thread*/) { make_blocks(layout[level], team.ranks()); });
  double bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    bytes += static_cast<double>(layout[level].blocks.size()) * bytes_on(level);
  }
  require_memory(team, budget.limit, bytes, cells);
  team.agree();
  return layout;
}

}  // namespace vlbm::detail
