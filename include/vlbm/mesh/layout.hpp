// How a level's leaves are stored and who owns them. Space is cut into a fixed grid of blocks, and
// a block exists while it holds a leaf. So a cell that outlives a regrid stays where it is.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <utility>
#include <vector>

#include "vlbm/core/assert.hpp"
#include "vlbm/mesh/block_shape.hpp"
#include "vlbm/mesh/box.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/nesting.hpp"
#include "vlbm/mesh/region.hpp"

namespace vlbm::detail {

/// Order along Morton's curve: the axis with the highest differing bit decides.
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
  Box<D> frame;  ///< the hull of the leaves
  int owner = 0;
};

/// Cuts a region along a grid of blocks, which come in the order of the curve.
template <int D>
std::vector<BlockLayout<D>> cut_into_blocks(const Region<D>& region, const Index<D>& block_cells) {
  const auto corner_of = [&](Index<D> key) {
    for (int axis = 0; axis < D; ++axis) {
      key[axis] *= block_cells[axis];
    }
    return key;
  };
  std::vector<std::pair<Index<D>, Box<D>>> parts;
  for (const Box<D>& box : region) {
    for_each_index(coarsened(box, block_cells), [&](const Index<D>& key) {
      parts.emplace_back(key, intersection(box, {corner_of(key), corner_of(key) + block_cells}));
    });
  }
  std::sort(parts.begin(), parts.end(),
            [](const auto& a, const auto& b) { return precedes_on_curve(a.first, b.first); });

  std::vector<BlockLayout<D>> blocks;
  std::vector<Box<D>> boxes;
  for (auto part = parts.begin(); part != parts.end(); boxes.clear()) {
    auto [key, frame] = *part;
    for (; part != parts.end() && part->first == key; ++part) {
      boxes.push_back(part->second);
      frame = hull(frame, part->second);
    }
    blocks.push_back({key, corner_of(key), Region<D>(boxes), frame});
  }
  return blocks;
}

template <int D>
struct LevelLayout {
  int level = 0;
  BlockShape<D> shape;
  Region<D> covered;
  Region<D> leaves;
  std::vector<BlockLayout<D>> blocks;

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

  /// The block at a place in the grid of blocks, or -1.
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

  /// Visits (block, shift) for each block whose frame, moved by a periodic shift, meets a window.
  template <std::invocable<int, Index<D>> Visit>
  void for_each_near(const Grid<D>& grid, const Box<D>& window, const Visit& visit) const {
    grid.for_each_image(level, window, [&](const Index<D>& shift) {
      const Box<D> part = intersection(shifted(window, -shift), grid.domain(level));
      for_each_index(coarsened(part, shape.cells), [&](const Index<D>& key) {
        const int block = find(key);
        if (block >= 0 && overlap(blocks[block].frame, part)) {
          visit(block, shift);
        }
      });
    });
  }
};

/// All levels, the empty ones too. Every rank holds the whole layout.
template <int D>
using Layout = std::vector<LevelLayout<D>>;

/// All of a level's cells: leaves, covered cells and solids.
template <int D>
Region<D> footprint(const Grid<D>& grid, const RefinedCells<D>& refined_cells, int level) {
  return level == 0 ? Region<D>(grid.domain(0)) : refined(refined_cells[level - 1], grid.ratio);
}

/// A level's layout, as yet without blocks.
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
