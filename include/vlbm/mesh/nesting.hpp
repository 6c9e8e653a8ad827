// From the cells that want refinement to a mesh: whole tiles, and each level well inside the last.
#pragma once

#include "vlbm/core/language/assert.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/geometry/cells/region.hpp"
#include "vlbm/mesh/grid.hpp"

namespace vlbm::detail {

/// A whole mesh: for each level, its cells that are refined. The finest has none.
template <int D>
using RefinedCells = List<Region<D>>;

/// The tile edge at or below a position. Tiles are laid from both ends, with any remainder in the
/// middle, so that a symmetric flow gets a symmetric mesh whatever the number of cells.
constexpr int tile_edge_below(int position, int tile, int cells) {
  const int half = cells / (2 * tile) * tile;
  if (position >= cells - half) {
    return cells - round_up(cells - position, tile);
  }
  return position < half ? position / tile * tile : half;
}

/// Adds to `boxes` the whole tiles that a box touches. It may reach outside the domain.
template <int D>
void add_tiles(const Grid<D>& grid, int level, const Index<D>& tile, const Box<D>& box,
               List<Box<D>>& boxes) {
  const Index<D> cells = grid.domain(level).upper;
  grid.for_each_wrapped(level, box, [&](Box<D> part) {
    for (int axis = 0; axis < D; ++axis) {
      const int n = cells[axis];
      part.lower[axis] = tile_edge_below(part.lower[axis], tile[axis], n);
      part.upper[axis] = n - tile_edge_below(n - part.upper[axis], tile[axis], n);
    }
    boxes.push_back(part);
  });
}

/// Widens coarser levels until leaves two levels apart are ghost_width of the coarser cells apart,
/// across seams too. A ghost cell then never needs more than the next level's leaves.
template <int D>
RefinedCells<D> nested(const Grid<D>& grid, const Index<D>& tile, RefinedCells<D> refined_cells) {
  VLBM_ASSERT(std::ssize(refined_cells) == grid.levels && refined_cells.back().empty());
  for (int level = grid.levels - 2; level > 0; --level) {
    List<Box<D>> boxes = refined_cells[level - 1].boxes();
    for (const Box<D>& box : refined_cells[level]) {
      add_tiles(grid, level - 1, tile, grown(coarsened(box, grid.ratio), ghost_width<D>), boxes);
    }
    refined_cells[level - 1] = Region<D>(boxes);
  }
  return refined_cells;
}

/// Gives the mesh nearest to `target` in which no place is more than one level from `present`.
template <int D>
RefinedCells<D> one_level_towards(const Grid<D>& grid, const RefinedCells<D>& present,
                                  RefinedCells<D> target) {
  for (int level = 0; level + 1 < grid.levels; ++level) {
    if (level > 0) {
      target[level] = target[level] & refined(present[level - 1], grid.ratio);
    }
    target[level] = target[level] | coarsened(present[level + 1], grid.ratio);
  }
  return target;
}

}  // namespace vlbm::detail
