// What boundaries, features and the limited collision keep beside the engine's blocks of a level.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/moments/edge_faces.hpp"
#include "vlbm/schemes/scheme.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct CutShare;

/// The potential of a block's leaves and their neighbours, and 0 elsewhere.
template <std::floating_point Real>
struct BlockPotential {
  List<Real> values;
  double largest_step = 0;  ///< from a leaf to a neighbour
};

template <ConservationLaw Law>
struct Block {
  List<Condition<Law>> conditions;  ///< of the boundary faces, in this step

  // Only the limited collision uses the rest. A regrid shares what has not changed.
  PackPlan<Law::dimension> packs;
  std::shared_ptr<const BlockPotential<typename Law::Real>> potential;
  /// These are the leaves' volumes, where they differ and a step adds to the cells.
  std::shared_ptr<const List<typename Law::Real>> weights;
};

template <ConservationLaw Law>
struct LevelData {
  using Real = typename Law::Real;

  BlocksOf<Law>* store = nullptr;
  const LevelLayout<Law::dimension>* layout = nullptr;  ///< the store's
  int first = 0;                                        ///< the store's
  Radii radii;
  double boundary_time = 0;  ///< at which the sides were last asked
  List<Block<Law>> blocks;

  std::shared_ptr<CutShare<Law>> cut_share;

  [[nodiscard]] int number() const { return layout->level; }
  [[nodiscard]] int owner(int block) const { return store->owner(block); }
  [[nodiscard]] const BlockPlan& plan(int own) const { return store->plan(own); }
  [[nodiscard]] MomentFields<Law> moments(int own) const {
    return MomentFields<Law>::of(*store, own);
  }

  [[nodiscard]] EdgeFaces<Law> edge_faces(int own) const {
    const Block<Law>& block = blocks[own];
    return {moments(own),
            &block.packs,
            {store->room.data() + store->room_starts[own]},
            block.potential ? block.potential->values.data() : nullptr,
            radii};
  }
};

}  // namespace vlbm::detail
