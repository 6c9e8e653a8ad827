// One level's blocks on this rank, and the transfers between them.
#pragma once

#include <cstddef>
#include <memory>
#include <variant>
#include <vector>

#include "vlbm/core/mailbox.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/limited/edge_faces.hpp"
#include "vlbm/level/storage/block_view.hpp"
#include "vlbm/level/storage/cell_fields.hpp"
#include "vlbm/mesh/block_plan.hpp"
#include "vlbm/mesh/halo_plan.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct CutShare;

/// The potential of a block's leaves and their neighbours, and 0 elsewhere.
template <std::floating_point Real>
struct BlockPotential {
  std::vector<Real> values;
  double largest_step = 0;  ///< from a leaf to a neighbour
};

template <ConservationLaw Law>
struct Block {
  // During a regrid, the old mesh and the new share what has not changed.
  std::shared_ptr<typename Law::Real> data;
  std::shared_ptr<const BlockPlan> plan;
  std::vector<Condition<Law>> conditions;  ///< of the boundary faces, in this step
  // For the limited collision.
  PackPlan<Law::dimension> packs;
  std::size_t edge_start = 0;
  std::shared_ptr<const BlockPotential<typename Law::Real>> potential;
  /// Of the leaves' volumes, where they differ and a step adds to the cells.
  std::shared_ptr<const std::vector<typename Law::Real>> weights;
};

/// The same arrays in each of a rank's blocks: the sensor's probes, or the states for a tagger.
template <std::floating_point Real>
struct MultiField {
  std::vector<Real*> blocks;
  int arrays = 0;
  std::ptrdiff_t spacing = 0;
};

/// A block has an index in the layout, and on its owner also an `own` index, counted from `first`.
template <ConservationLaw Law>
struct LevelData {
  using Real = typename Law::Real;
  static constexpr int dimension = Law::dimension;

  const LevelLayout<dimension>* layout = nullptr;
  std::shared_ptr<Pool<Real>> pool;
  Storage storage = Storage::populations;
  MultiField<Real> probes;
  Parity parity = Parity::even;
  Radii radii;
  double boundary_time = 0;  ///< at which the sides were last asked

  int first = 0;
  std::vector<Block<Law>> blocks;

  std::vector<HaloTransfer> halos;
  std::vector<std::vector<int>> sent_halos;      ///< by own block
  std::vector<std::vector<int>> received_halos;  ///< by own block
  std::vector<int> border_blocks;                ///< own blocks that send to another rank
  std::vector<int> inner_blocks;
  Mailbox<Real> mail;
  Mailbox<Real> ghost_mail;
  Buffer<Real> edge_room;  ///< for the edge packs of all blocks
  std::shared_ptr<CutShare<Law>> cut_share;

  [[nodiscard]] int number() const { return layout->level; }
  [[nodiscard]] int owner(int block) const { return layout->blocks[block].owner; }
  [[nodiscard]] const BlockPlan& plan(int own) const { return *blocks[own].plan; }

  [[nodiscard]] Real* data(int own) const {
    VLBM_ASSERT(own >= 0 && own < std::ssize(blocks));
    return blocks[own].data.get();
  }

  [[nodiscard]] LinkFields<Law> arriving(int own) const {
    VLBM_ASSERT(storage == Storage::populations);
    return arriving_in<Law>(data(own), layout->shape, parity);
  }

  [[nodiscard]] MomentFields<Law> moments(int own) const {
    VLBM_ASSERT(storage == Storage::moments);
    return {data(own), layout->shape.length};
  }

  [[nodiscard]] CellFields<Law> cells(int own) const {
    return storage == Storage::moments ? CellFields<Law>(moments(own)) : arriving(own);
  }

  [[nodiscard]] EdgeFaces<Law> edge_faces(int own) const {
    const Block<Law>& block = blocks[own];
    return {moments(own),
            &block.packs,
            {edge_room.data() + block.edge_start},
            block.potential ? block.potential->values.data() : nullptr,
            radii};
  }

  /// A sweep overwrites what has arrived through a face with what leaves through it.
  [[nodiscard]] LinkFaces<Law> link_faces(int own) const {
    return {arriving(own).reversed(), arriving_in<Law>(data(own), layout->shape, next(parity))};
  }

  [[nodiscard]] BlockView<Law> view(int own) const {
    return {arriving(own), probes.blocks[own], layout->shape.stride, &plan(own)};
  }
};

/// Calls use(fields) with the records of one of this rank's blocks.
template <ConservationLaw Law>
decltype(auto) with_cells(const LevelData<Law>& level, int own, const auto& use) {
  return std::visit(use, level.cells(own));
}

/// Calls use(faces) with the faces of a block that has been swept.
template <ConservationLaw Law>
void with_faces(const LevelData<Law>& level, int own, const auto& use) {
  if (level.storage == Storage::moments) {
    use(level.edge_faces(own));
  } else {
    use(level.link_faces(own));
  }
}

template <ConservationLaw Law>
State<Law> state_in(const LevelData<Law>& level, int own, int offset) {
  return with_cells(level, own,
                    [&](const auto& records) { return records.state(records.read(offset)); });
}

}  // namespace vlbm::detail
