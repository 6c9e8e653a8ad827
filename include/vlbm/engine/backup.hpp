// A copy of all levels from which a step can be taken again.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>

#include "vlbm/core/language/list.hpp"
#include "vlbm/engine/mesh_data.hpp"

namespace vlbm::detail {

/// It borrows its memory from the levels' pools, and is good until the mesh changes.
template <int D, std::floating_point Real>
class Backup {
  using Level = LevelBlocks<D, Real>;

 public:
  /// This is collective.
  Backup(const Team& team, const MeshData<D, Real>& mesh) {
    for (const Level& level : mesh.levels) {
      Copy& copy = copies_.push_back(Copy{level.phase, {}});
      team.attempt([&] {
        level.pool->reserve(level.blocks.size());
        while (copy.blocks.size() < level.blocks.size()) {
          copy.blocks.push_back(borrow(level.pool));
        }
      });
      team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, level.data(own), copy.blocks[own].get());
      });
    }
    for (std::size_t number = 0; number < mesh.interfaces.size(); ++number) {
      copies_[number].stepped = mesh.interfaces[number].stepped;
    }
    team.agree();
  }

  void restore(const Team& team, MeshData<D, Real>& mesh) const {
    for (Level& level : mesh.levels) {
      const Copy& copy = copies_[level.number()];
      VLBM_ASSERT(copy.blocks.size() == level.blocks.size());
      level.phase = copy.phase;
      team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, copy.blocks[own].get(), level.data(own));
      });
    }
    for (std::size_t number = 0; number < mesh.interfaces.size(); ++number) {
      mesh.interfaces[number].stepped = copies_[number].stepped;
    }
  }

 private:
  struct Copy {
    int phase;
    List<std::shared_ptr<Real>> blocks;
    bool stepped = false;
  };

  /// Copies, of each array, the stretch that holds the leaves and their ghost cells.
  static void copy_block(const Level& level, int own, const Real* from, Real* to) {
    const Box<D> used = grown(level.layout->blocks[level.first + own].bounds, ghost_width<D>);
    const std::size_t first = level.offset(own, used.lower);
    const std::size_t last = level.offset(own, used.upper - Index<D>::filled(1));
    for (std::size_t array = 0; array < level.pool->length(); array += level.spacing()) {
      std::copy(from + array + first, from + array + last + 1, to + array + first);
    }
  }

  List<Copy> copies_;
};

}  // namespace vlbm::detail
