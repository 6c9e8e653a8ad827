// One mesh with its data on this rank.
#pragma once

#include <concepts>

#include "vlbm/core/language/list.hpp"
#include "vlbm/engine/interface.hpp"
#include "vlbm/engine/level_blocks.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

/// Every place is a leaf of exactly one level; covered cells hold no data.
template <int D, std::floating_point Real>
struct MeshData {
  Layout<D> layout;
  List<LevelBlocks<D, Real>> levels;
  List<Interface<D, Real>> interfaces;  ///< by the coarser level

  /// Counts the levels down to the finest that has leaves.
  [[nodiscard]] int depth() const {
    auto count = static_cast<int>(layout.size());
    while (count > 1 && layout[count - 1].blocks.empty()) {
      --count;
    }
    return count;
  }

  [[nodiscard]] RefinedCells<D> refined_cells() const {
    RefinedCells<D> regions;
    for (const LevelLayout<D>& level : layout) {
      regions.push_back(level.covered);
    }
    return regions;
  }

  [[nodiscard]] LevelPair<D, Real> pair(int coarse) const {
    return {levels[coarse], levels[coarse + 1]};
  }

  void release_blocks() {
    for (LevelBlocks<D, Real>& level : levels) {
      level.blocks.clear();
    }
  }
};

}  // namespace vlbm::detail
