// Where each cell's numbers stand in a checkpoint. That follows from the mesh alone, so the file is
// the same for any blocks, threads and ranks, and each rank finds its own rows in it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "vlbm/lattice/lattice.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/solver/snapshot/archive.hpp"

namespace vlbm::detail {

/// Counts a region's cells with x fastest, then y, then z, whatever its boxes.
template <int D>
class CellOrder {
 public:
  explicit CellOrder(Region<D> region) : region_(std::move(region)) {
    for (const Box<D>& box : region_) {
      before_.push_back(before_.back() + box.size());
    }
  }

  [[nodiscard]] const Region<D>& region() const { return region_; }
  [[nodiscard]] std::int64_t size() const { return before_.back(); }

  /// Gives the place of a cell in the region. Its boxes come in bands, which agree along all higher
  /// axes.
  [[nodiscard]] std::int64_t place(const Index<D>& cell) const {
    auto first = region_.begin();
    auto last = region_.end();
    std::int64_t count = 0;
    std::int64_t layers = 1;
    for (int axis = D - 1; axis >= 0; --axis) {
      const auto band = std::partition_point(
          first, last, [&](const Box<D>& box) { return box.upper[axis] <= cell[axis]; });
      last = std::partition_point(band, last,
                                  [&](const Box<D>& box) { return box.lower[axis] <= cell[axis]; });
      count += cells_between(first, band) / layers;
      layers *= band->extent()[axis];
      count += cells_between(band, last) / layers * (cell[axis] - band->lower[axis]);
      first = band;
    }
    return count;
  }

 private:
  [[nodiscard]] std::int64_t cells_between(auto first, auto last) const {
    return before_[last - region_.begin()] - before_[first - region_.begin()];
  }

  Region<D> region_;
  std::vector<std::int64_t> before_{0};  ///< cells in the boxes before each
};

inline constexpr int no_link = -1;

/// Records of equal length: one for each leaf of a level, or for each ring face on one link.
template <int D>
struct Section {
  int level;
  int link;
  CellOrder<D> cells;
  std::int64_t record_bytes;
};

/// Gives the leaves of a level whose neighbours on a link are parents of leaves.
template <int D>
Region<D> ring_cells(const Grid<D>& grid, int level, const Region<D>& leaves,
                     const Region<D>& parents, int link) {
  std::vector<Box<D>> behind;
  for (const Box<D>& box : parents) {
    grid.for_each_wrapped(level, shifted(box, -Lattice<D>::step(link)),
                          [&](const Box<D>& part) { behind.push_back(part); });
  }
  return leaves & Region<D>(behind);
}

template <int D>
std::vector<Section<D>> sections_of(const Grid<D>& grid, const RefinedCells<D>& refined_cells,
                                    std::int64_t leaf_bytes, std::int64_t face_bytes) {
  std::vector<Section<D>> sections;
  Region<D> leaves = leaves_of<D>(grid, refined_cells, 0, {}).leaves;
  for (int level = 0; level < grid.levels; ++level) {
    sections.push_back({level, no_link, CellOrder<D>(leaves), leaf_bytes});
    if (level + 1 < grid.levels) {
      Region<D> finer = leaves_of<D>(grid, refined_cells, level + 1, {}).leaves;
      const Region<D> parents = coarsened(finer, grid.ratio);
      for (int link = 0; link < Lattice<D>::links && face_bytes > 0; ++link) {
        sections.push_back({level, link,
                            CellOrder<D>(ring_cells(grid, level, leaves, parents, link)),
                            face_bytes});
      }
      leaves = std::move(finer);
    }
  }
  return sections;
}

/// The result is not a whole number, because a damaged file may claim a mesh too large for one.
template <int D>
double bytes_in(const std::vector<Section<D>>& sections) {
  double bytes = 0;
  for (const Section<D>& section : sections) {
    bytes += static_cast<double>(section.cells.size()) * static_cast<double>(section.record_bytes);
  }
  return bytes;
}

/// Cells that follow each other both in a block and in the file.
struct StoredRow {
  CellRow cells;
  int link;
  std::int64_t position;  ///< in the file, from the end of the header
  std::int64_t bytes;
};

/// Gives a rank's rows, in the order of the file.
template <int D>
std::vector<StoredRow> rows_of(const std::vector<Section<D>>& sections, const Layout<D>& layout,
                               int rank) {
  std::vector<StoredRow> rows;
  std::int64_t position = 0;
  for (const Section<D>& section : sections) {
    const LevelLayout<D>& level = layout[section.level];
    const int first = level.first_of(rank);
    for (int block = first, end = level.first_of(rank + 1); block < end; ++block) {
      const Box<D> room{level.blocks[block].corner, level.blocks[block].corner + level.shape.cells};
      section.cells.region().for_each_within(room, [&](const Box<D>& box) {
        const int cells = box.extent()[0];
        for_each_index(row_starts(box), [&](const Index<D>& start) {
          rows.push_back({{section.level, block - first, level.offset(block, start), cells},
                          section.link,
                          position + section.cells.place(start) * section.record_bytes,
                          cells * section.record_bytes});
        });
      });
    }
    position += section.cells.size() * section.record_bytes;
  }
  std::sort(rows.begin(), rows.end(),
            [](const StoredRow& a, const StoredRow& b) { return a.position < b.position; });
  return rows;
}

}  // namespace vlbm::detail
