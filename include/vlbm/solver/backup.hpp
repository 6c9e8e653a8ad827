// A copy of all levels from which a step can be taken again.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"

namespace vlbm::detail {

/// It borrows its memory from the levels' pools, and must end before the mesh changes.
template <ConservationLaw Law>
class Backup {
 public:
  explicit Backup(Hierarchy<Law>& hierarchy) : hierarchy_(&hierarchy) {
    for (Level<Law>& level : hierarchy.levels) {
      Copy& copy = copies_.emplace_back(Copy{level.odd, {}});
      level.pool.reserve(level.blocks.size());
      while (copy.blocks.size() < level.blocks.size()) {
        copy.blocks.push_back(level.pool.take());
      }
      hierarchy.context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, level.blocks[own].data, copy.blocks[own]);
      });
    }
  }

  Backup(const Backup&) = delete;
  Backup& operator=(const Backup&) = delete;

  ~Backup() {
    for (Level<Law>& level : hierarchy_->levels) {
      for (Real* block : copies_[level.number()].blocks) {
        level.pool.give_back(block);
      }
    }
  }

  void restore() const {
    for (Level<Law>& level : hierarchy_->levels) {
      const Copy& copy = copies_[level.number()];
      level.odd = copy.odd;
      hierarchy_->context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, copy.blocks[own], level.blocks[own].data);
      });
    }
  }

 private:
  using Real = typename Law::Real;

  struct Copy {
    bool odd;
    std::vector<Real*> blocks;
  };

  /// Of each array, the stretch that holds the leaves and their ghost cells.
  static void copy_block(const Level<Law>& level, int own, const Real* from, Real* to) {
    const int block = level.first + own;
    const auto used = grown(level.layout->blocks[block].frame, ghost_width<Law::dimension>);
    const std::size_t first = level.layout->offset(block, used.lower);
    const std::size_t last =
        level.layout->offset(block, used.upper - Index<Law::dimension>::filled(1));
    for (std::size_t array = 0; array < level.pool.length(); array += level.probes.spacing) {
      std::copy(from + array + first, from + array + last + 1, to + array + first);
    }
  }

  Hierarchy<Law>* hierarchy_;
  std::vector<Copy> copies_;
};

}  // namespace vlbm::detail
