// Solid cells across the levels.
#pragma once

#include "vlbm/core/language/list.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

/// Fills in the grid's solids from those of one level. The result covers the partly solid cells of
/// coarser levels and all within reach of them, so that no transfer between levels meets one.
template <int D>
[[gnu::cold]] RefinedCells<D> spread_solids(Grid<D>& grid, int sampled_level) {
  for (int level = sampled_level + 1; level < grid.levels; ++level) {
    grid.solid[level] = refined(grid.solid[level - 1], grid.ratio);
  }
  RefinedCells<D> refined_cells(grid.levels);
  Region<D> touched = grid.solid[sampled_level];
  for (int level = sampled_level - 1; level >= 0; --level) {
    const Region<D> fluid = Region<D>(grid.domain(level + 1)) - grid.solid[level + 1];
    touched = coarsened(touched, grid.ratio);
    grid.solid[level] = touched - coarsened(fluid, grid.ratio);
    List<Box<D>> boxes;
    for (const Box<D>& mixed : touched - grid.solid[level]) {
      add_tiles(grid, level, Index<D>::filled(1), grown(mixed, ghost_width<D>), boxes);
    }
    refined_cells[level] = Region<D>(boxes);
  }
  return refined_cells;
}

}  // namespace vlbm::detail
