// The boxes of a plot. Readers want each level whole, with its covered and solid cells, so these
// are not the solver's blocks. They do not depend on block size, threads or ranks.
#pragma once

#include <concepts>

#include "vlbm/core/language/list.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm::detail {

template <int D>
struct PlotBox {
  Box<D> cells;
  int owner;
};

template <int D>
class PlotLevel {
 public:
  PlotLevel(const Region<D>& cells, int ratio, int ranks) {
    constexpr int longest_edge = D == 3 ? 64 : 256;
    chunks_.shape.cells = Index<D>::filled(round_up(longest_edge, ratio));
    chunks_.leaves = cells;
    make_blocks(chunks_, ranks);
    for (const BlockLayout<D>& chunk : chunks_.blocks) {
      first_boxes_.push_back(static_cast<int>(boxes_.size()));
      for (const Box<D>& box : chunk.leaves) {
        boxes_.push_back({box, chunk.owner});
      }
    }
  }

  /// The boxes come in the order of their owners.
  [[nodiscard]] const List<PlotBox<D>>& boxes() const { return boxes_; }

  /// Visits (index, shared cells) for each box that meets a window, which lies within the level.
  template <std::invocable<int, Box<D>> Visit>
  void for_each_overlap(const Box<D>& window, const Visit& visit) const {
    for_each_index(coarsened(window, chunks_.shape.cells), [&](const Index<D>& key) {
      const int chunk = chunks_.find(key);
      int index = first_boxes_[chunk];
      for (const Box<D>& box : chunks_.blocks[chunk].leaves) {
        if (overlap(box, window)) {
          visit(index, intersection(box, window));
        }
        ++index;
      }
    });
  }

 private:
  LevelLayout<D> chunks_;
  List<int> first_boxes_;  ///< by chunk
  List<PlotBox<D>> boxes_;
};

/// Empty levels are left out, because they crash VTK.
template <int D>
[[gnu::cold]] List<PlotLevel<D>> plot_levels(const Grid<D>& grid,
                                             const RefinedCells<D>& refined_cells, int ranks) {
  List<PlotLevel<D>> levels;
  for (int level = 0; level == 0 || !refined_cells[level - 1].empty(); ++level) {
    levels.push_back({footprint(grid, refined_cells, level), grid.ratio, ranks});
  }
  return levels;
}

}  // namespace vlbm::detail
