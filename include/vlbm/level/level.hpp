// One level's blocks on this rank, and the transfers between them.
#pragma once

#include <cstddef>
#include <vector>

#include "vlbm/core/mailbox.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/kernel.hpp"
#include "vlbm/level/storage.hpp"
#include "vlbm/mesh/block_plan.hpp"
#include "vlbm/mesh/halo_plan.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct Block {
  typename Law::Real* data = nullptr;
  BlockPlan plan;
  std::vector<Condition<Law>> conditions;  ///< of the boundary faces, in this step
};

/// The same arrays in each of a rank's blocks: the sensor's probes, or the states for a tagger.
template <std::floating_point Real>
struct Sheet {
  std::vector<Real*> blocks;
  int arrays = 0;
  std::ptrdiff_t spacing = 0;
};

/// A block has an index in the layout, and on its owner also an `own` index, counted from `first`.
template <ConservationLaw Law>
struct Level {
  using Real = typename Law::Real;
  static constexpr int dimension = Law::dimension;

  Level(const LevelLayout<dimension>& initial_layout, int probe_count)
      : layout(&initial_layout),
        pool(std::size_t{1} * initial_layout.shape.length * (population_arrays<Law> + probe_count)),
        probes{{}, probe_count, initial_layout.shape.length} {}

  const LevelLayout<dimension>* layout;
  Pool<Real> pool;
  Buffer<Real> surveyed;  ///< holds the sheet that taggers read
  Sheet<Real> probes;
  bool odd = false;  ///< which slot of each face holds what

  int first = 0;
  std::vector<Block<Law>> blocks;

  std::vector<HaloTransfer> halos;
  std::vector<std::vector<int>> sent_halos;      ///< by own block
  std::vector<std::vector<int>> received_halos;  ///< by own block
  std::vector<int> border_blocks;                ///< own blocks that send to another rank
  std::vector<int> inner_blocks;
  Mailbox<Real> mail;

  [[nodiscard]] int number() const { return layout->level; }
  [[nodiscard]] int owner(int block) const { return layout->blocks[block].owner; }

  [[nodiscard]] LinkFields<Law> arriving(int own) const {
    return arriving_in<Law>(blocks[own].data, layout->shape, odd);
  }

  /// What each cell sent in the last step, which is what arrives in its neighbours.
  [[nodiscard]] LinkFields<Law> sent(int own) const {
    return arriving_in<Law>(blocks[own].data, layout->shape, !odd).reversed();
  }

  [[nodiscard]] BlockView<Law> view(int own, const LinkFields<Law>& populations) const {
    return {populations, probes.blocks[own], layout->shape.stride, &blocks[own].plan};
  }

  [[nodiscard]] BlockView<Law> view(int own) const { return view(own, arriving(own)); }
};

}  // namespace vlbm::detail
