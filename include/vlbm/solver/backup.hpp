// A copy of all levels from which a step can be taken again.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "vlbm/amr/level_stack.hpp"

namespace vlbm::detail {

/// It borrows its memory from the levels' pools, and is good until the mesh changes.
template <ConservationLaw Law>
class Backup {
 public:
  explicit Backup(const LevelStack<Law>& stack) {
    for (const LevelData<Law>& level : stack.levels) {
      Copy& copy = copies_.emplace_back(Copy{level.parity, {}});
      stack.context.team.attempt([&] {
        level.pool->reserve(level.blocks.size());
        while (copy.blocks.size() < level.blocks.size()) {
          copy.blocks.push_back(borrow(level.pool));
        }
      });
      stack.context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, level.data(own), copy.blocks[own].get());
      });
    }
    for (const Interface<Law>& interface : stack.interfaces) {
      stepped_.push_back(interface.stepped);
    }
    stack.context.team.agree();
  }

  void restore(LevelStack<Law>& stack) const {
    for (LevelData<Law>& level : stack.levels) {
      const Copy& copy = copies_[level.number()];
      VLBM_ASSERT(copy.blocks.size() == level.blocks.size());
      level.parity = copy.parity;
      stack.context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
        copy_block(level, own, copy.blocks[own].get(), level.data(own));
      });
    }
    for (std::size_t number = 0; number < stepped_.size(); ++number) {
      stack.interfaces[number].stepped = stepped_[number];
    }
  }

 private:
  using Real = typename Law::Real;

  struct Copy {
    Parity parity;
    std::vector<std::shared_ptr<Real>> blocks;
  };

  /// Of each array, the stretch that holds the leaves and their ghost cells.
  static void copy_block(const LevelData<Law>& level, int own, const Real* from, Real* to) {
    const int block = level.first + own;
    const auto used = grown(level.layout->blocks[block].frame, ghost_width<Law::dimension>);
    const std::size_t first = level.layout->offset(block, used.lower);
    const std::size_t last =
        level.layout->offset(block, used.upper - Index<Law::dimension>::filled(1));
    for (std::size_t array = 0; array < level.pool->length(); array += level.probes.spacing) {
      std::copy(from + array + first, from + array + last + 1, to + array + first);
    }
  }

  std::vector<Copy> copies_;
  std::vector<bool> stepped_;
};

}  // namespace vlbm::detail
