// How a level's leaves are stored and who owns them. Space is cut into a fixed grid of blocks, and
// a block exists while it holds a leaf. So a cell that outlives a regrid stays where it is.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <utility>

#include "vlbm/core/language/assert.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/geometry/cells/region.hpp"
#include "vlbm/mesh/block_shape.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

/// Compares along Morton's curve: the axis with the highest differing bit decides.
template <int D>
bool precedes_on_curve(const Index<D>& a, const Index<D>& b) {
  int deciding = D - 1;
  for (int axis = D - 2; axis >= 0; --axis) {
    const int best = a[deciding] ^ b[deciding];
    const int other = a[axis] ^ b[axis];
    deciding = best < other && best < (best ^ other) ? axis : deciding;
  }
  return a[deciding] < b[deciding];
}

template <int D>
struct BlockLayout {
  Index<D> key;     ///< its place in the grid of blocks
  Index<D> corner;  ///< its first cell
  Region<D> leaves;
  Box<D> bounds;  ///< the hull of the leaves
  int owner = 0;
};

/// Cuts a region along a grid of blocks, which come in the order of the curve.
template <int D>
List<BlockLayout<D>> cut_into_blocks(const Region<D>& region, const Index<D>& block_cells) {
  const auto corner_of = [&](Index<D> key) {
    for (int axis = 0; axis < D; ++axis) {
      key[axis] *= block_cells[axis];
    }
    return key;
  };
  List<std::pair<Index<D>, Box<D>>> parts;
  for (const Box<D>& box : region) {
    for_each_index(coarsened(box, block_cells), [&](const Index<D>& key) {
      parts.push_back({key, intersection(box, {corner_of(key), corner_of(key) + block_cells})});
    });
  }
  std::sort(parts.begin(), parts.end(),
            [](const auto& a, const auto& b) { return precedes_on_curve(a.first, b.first); });

  List<BlockLayout<D>> blocks;
  List<Box<D>> boxes;
  for (auto part = parts.begin(); part != parts.end(); boxes.clear()) {
    auto [key, bounds] = *part;
    for (; part != parts.end() && part->first == key; ++part) {
      boxes.push_back(part->second);
      bounds = hull(bounds, part->second);
    }
    blocks.push_back({key, corner_of(key), Region<D>(boxes), bounds});
  }
  return blocks;
}

template <int D>
struct LevelLayout {
  int level = 0;
  BlockShape<D> shape;
  Region<D> covered;
  Region<D> leaves;
  List<BlockLayout<D>> blocks;

  [[nodiscard]] int offset(int block, const Index<D>& cell) const {
    VLBM_ASSERT(block >= 0 && block < std::ssize(blocks));
    const int place = shape.origin + distance(shape.stride, cell - blocks[block].corner);
    VLBM_ASSERT(place >= 0 && place < shape.length);
    return place;
  }

  [[nodiscard]] Index<D> cell_at(int block, int offset) const {
    VLBM_ASSERT(block >= 0 && block < std::ssize(blocks) && offset >= shape.origin);
    return blocks[block].corner + shape.cell_at(offset);
  }

  /// Gives the block at a place in the grid of blocks, or -1.
  [[nodiscard]] int find(const Index<D>& key) const {
    const auto found = std::partition_point(blocks.begin(), blocks.end(), [&](const auto& block) {
      return precedes_on_curve(block.key, key);
    });
    return found != blocks.end() && found->key == key ? static_cast<int>(found - blocks.begin())
                                                      : -1;
  }

  /// A rank owns the blocks from this one up to the next rank's first.
  [[nodiscard]] int first_of(int rank) const {
    const auto first = std::partition_point(blocks.begin(), blocks.end(),
                                            [&](const auto& block) { return block.owner < rank; });
    return static_cast<int>(first - blocks.begin());
  }

  /// Visits (block, shift) for each block whose bounds, moved by a periodic shift, meet a window.
  void for_each_near(const Grid<D>& grid, const Box<D>& window,
                     FunctionRef<void(int, const Index<D>&)> visit) const {
    grid.for_each_image(level, window, [&](const Index<D>& shift) {
      const Box<D> part = intersection(shifted(window, -shift), grid.domain(level));
      for_each_index(coarsened(part, shape.cells), [&](const Index<D>& key) {
        const int block = find(key);
        if (block >= 0 && overlap(blocks[block].bounds, part)) {
          visit(block, shift);
        }
      });
    });
  }
};

/// A Layout has all levels, the empty ones too. Every rank holds the whole layout.
template <int D>
using Layout = List<LevelLayout<D>>;

/// Gives all of a level's cells: leaves, covered cells and solids.
template <int D>
Region<D> footprint(const Grid<D>& grid, const RefinedCells<D>& refined_cells, int level) {
  return level == 0 ? Region<D>(grid.domain(0)) : refined(refined_cells[level - 1], grid.ratio);
}

/// Gives a level's layout, as yet without blocks.
template <int D>
LevelLayout<D> leaves_of(const Grid<D>& grid, const RefinedCells<D>& refined_cells, int level,
                         const BlockShape<D>& shape) {
  return {level,
          shape,
          refined_cells[level],
          footprint(grid, refined_cells, level) - refined_cells[level] - grid.solid[level],
          {}};
}

/// Gives each rank a stretch of the curve with the same number of leaves, as nearly as can be.
template <int D>
void make_blocks(LevelLayout<D>& layout, int ranks) {
  layout.blocks = cut_into_blocks(layout.leaves, layout.shape.cells);
  const std::int64_t total = layout.leaves.size();
  std::int64_t before = 0;
  for (BlockLayout<D>& block : layout.blocks) {
    const std::int64_t size = block.leaves.size();
    block.owner = static_cast<int>((before + size / 2) * ranks / total);
    VLBM_ASSERT(size > 0 && block.owner < ranks);
    before += size;
  }
}

}  // namespace vlbm::detail
