// All levels of a run on this rank, with the interfaces between them.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "vlbm/core/mailbox.hpp"
#include "vlbm/core/parallel/machine.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/mesh/nesting.hpp"
#include "vlbm/mesh/ring_plan.hpp"

namespace vlbm::detail {

/// The coarse-fine interface between a level and the next.
template <ConservationLaw Law>
struct Interface {
  using Real = typename Law::Real;

  std::vector<RingTransfer<Law::dimension>> transfers;
  std::vector<std::vector<int>> by_coarse_block;
  std::vector<std::vector<int>> by_fine_block;
  Mailbox<Real> down;
  Mailbox<Real> up;

  /// For each ring face, a population for each of its fine faces in each sub-step: what will enter
  /// there until that sub-step, and what has left there after it.
  Buffer<Real> flux_register;
  std::vector<std::size_t> register_starts;  ///< by transfer

  bool stepped = false;  ///< whether the coarse level has taken a step since the mesh was made
};

/// One mesh with its data. Every place is a leaf of exactly one level; covered cells hold no data.
template <ConservationLaw Law>
struct MeshData {
  static constexpr int dimension = Law::dimension;

  Layout<dimension> layout;
  std::vector<LevelData<Law>> levels;
  std::vector<Interface<Law>> interfaces;  ///< by the coarser level

  /// How many levels there are down to the finest that has leaves.
  [[nodiscard]] int depth() const {
    auto count = static_cast<int>(layout.size());
    while (count > 1 && layout[count - 1].blocks.empty()) {
      --count;
    }
    return count;
  }

  [[nodiscard]] Storage storage() const { return levels.front().storage; }

  /// The numbers in a cell's record.
  [[nodiscard]] int record_length() const {
    return states_in_record(storage(), dimension) * Law::components;
  }

  [[nodiscard]] RefinedCells<dimension> refined_cells() const {
    RefinedCells<dimension> regions;
    for (const LevelLayout<dimension>& level : layout) {
      regions.push_back(level.covered);
    }
    return regions;
  }
};

template <ConservationLaw Law>
struct LevelStack : MeshData<Law> {
  using Real = typename Law::Real;

  /// Starts with no blocks at all.
  [[gnu::cold]] LevelStack(Context<Law> shared, int longest_block_edge)
      : context(std::move(shared)), tagged_states(context.grid.levels) {
    const BlockRules rules{longest_block_edge, context.team.threads() * context.team.ranks(),
                           PackOf<Law>::size, context.kernel.storage == Storage::moments};
    this->layout.resize(context.grid.levels);
    this->levels.resize(context.grid.levels);
    this->interfaces.resize(context.grid.levels - 1);
    for (int number = 0; number < context.grid.levels; ++number) {
      this->layout[number].level = number;
      const auto& shape = this->layout[number].shape = block_shape(context.grid, number, rules);
      LevelData<Law>& level = this->levels[number];
      level.layout = &this->layout[number];
      level.storage = context.kernel.storage;
      level.radii = context.measure(number).radii;
      level.probes = {{}, context.kernel.probes, shape.length};
      level.pool = std::make_shared<Pool<Real>>(std::size_t{1} * shape.length *
                                                (this->record_length() + context.kernel.probes));
    }
  }

  Context<Law> context;
  double memory_limit = usable_bytes();

  // Room that is kept because fresh pages are slow.
  MeshData<Law> next_mesh;                  ///< where a regrid builds; without blocks in between
  std::vector<Buffer<Real>> tagged_states;  ///< by level
  Mailbox<Real> spare_mail;                 ///< for exchanges between steps
  Mailbox<Real> regrid_mail;
};

}  // namespace vlbm::detail
