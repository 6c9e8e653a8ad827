// The part of the mesh that never coarsens: fixed regions, and the outlines of obstacles.
#pragma once

#include <cmath>
#include <vector>

#include "vlbm/amr/obstacle.hpp"
#include "vlbm/amr/refinement.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

/// The cells that a region touches by more than rounding, and at least one.
template <int D>
Box<D> cells_touched(const Geometry<D>& geometry, const Index<D>& cells,
                     const FixedRegion<D>& region) {
  constexpr double rounding = 1e-6;
  Box<D> box;
  for (int axis = 0; axis < D; ++axis) {
    const double from = std::floor(geometry.cells_from_lower(axis, region.lower[axis]) + rounding);
    const double to = std::ceil(geometry.cells_from_lower(axis, region.upper[axis]) - rounding);
    box.lower[axis] = std::clamp(static_cast<int>(from), 0, cells[axis] - 1);
    box.upper[axis] = std::clamp(static_cast<int>(to), box.lower[axis] + 1, cells[axis]);
  }
  return box;
}

template <int D>
Region<D> sample_obstacle(const Obstacle<D>& obstacle, const Geometry<D>& geometry,
                          const Box<D>& domain) {
  std::vector<Box<D>> strips;
  for_each_index(domain, [&](const Index<D>& cell) {
    if (!obstacle.contains(geometry.centre(cell))) {
      return;
    }
    if (!strips.empty() && strips.back().upper + along<D>(0, 1) == single(cell).upper) {
      ++strips.back().upper[0];
    } else {
      strips.push_back(single(cell));
    }
  });
  return Region<D>(strips);
}

/// Fills in the grid's solids from those of one level. The result covers the partly solid cells of
/// coarser levels and all within reach of them, so that no transfer between levels meets one.
template <int D>
[[gnu::cold]] Cover<D> spread_solids(Grid<D>& grid, int sampled_level) {
  for (int level = sampled_level + 1; level < grid.levels; ++level) {
    grid.solid[level] = refined(grid.solid[level - 1], grid.ratio);
  }
  Cover<D> cover(grid.levels);
  Region<D> touched = grid.solid[sampled_level];
  for (int level = sampled_level - 1; level >= 0; --level) {
    const Region<D> fluid = Region<D>(grid.domain(level + 1)) - grid.solid[level + 1];
    touched = coarsened(touched, grid.ratio);
    grid.solid[level] = touched - coarsened(fluid, grid.ratio);
    std::vector<Box<D>> boxes;
    for (const Box<D>& mixed : touched - grid.solid[level]) {
      add_tiles(grid, level, Index<D>::filled(1), grown(mixed, ghost_width<D>), boxes);
    }
    cover[level] = Region<D>(boxes);
  }
  return cover;
}

/// Collective. Also gives the context's grid its solids.
template <ConservationLaw Law, int D>
[[gnu::cold]] Cover<D> fixed_cover(Context<Law>& context,
                                   const std::vector<FixedRegion<D>>& regions,
                                   const Obstacle<D>& obstacle) {
  Grid<D>& grid = context.grid;
  Cover<D> cover(grid.levels);
  if (obstacle.contains) {
    const int level = obstacle.level.value_or(grid.levels - 1);
    const Box<D> domain = grid.domain(level);
    Region<D>& solid = grid.solid[level];
    context.team.attempt(
        [&] { solid = sample_obstacle(obstacle, context.geometry(level), domain); });
    context.team.agree();
    require(solid != Region<D>(domain),
            "the obstacle contains all {} cells: it must be false where there is fluid",
            domain.size());
    cover = spread_solids(grid, level);
  }
  for (const FixedRegion<D>& region : regions) {
    const int parent = region.level - 1;
    cover[parent] = cover[parent] | Region<D>(cells_touched(context.geometry(parent),
                                                            grid.domain(parent).upper, region));
  }
  return nested(grid, Index<D>::filled(1), cover);
}

}  // namespace vlbm::detail
