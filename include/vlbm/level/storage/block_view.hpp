// What the kernels that go over one block are given, and what they give back.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ranges>

#include "vlbm/core/compiler.hpp"
#include "vlbm/level/storage/link_fields.hpp"
#include "vlbm/mesh/block_plan.hpp"
#include "vlbm/physics/gas/viscous_flux.hpp"

namespace vlbm::detail {

/// The largest values that a pass over cells met.
template <ConservationLaw Law>
struct Extremes {
  double wave_speed = 0;  ///< with what diffusion adds
  State<Law> flux_scale{};
  double diffusion_speed = 0;

  void include(const Extremes& other) {
    wave_speed = max(wave_speed, other.wave_speed);
    flux_scale = max(flux_scale, other.flux_scale);
    diffusion_speed = max(diffusion_speed, other.diffusion_speed);
  }
};

/// A block as the BGK kernels see it.
template <ConservationLaw Law>
struct BlockView {
  LinkFields<Law> arriving;
  typename Law::Real* probes;
  Index<Law::dimension> stride;
  const BlockPlan* plan;
};

/// What all blocks of a level share in one step.
template <ConservationLaw Law>
struct SweepSettings {
  double link_speed;
  double old_link_speed;  ///< at which the populations arrived
  State<Law> flux_scale;
  const TransportRule<Law>* transport = nullptr;
  double width = 0;  ///< of a cell, if there is transport
};

/// One step of one level.
template <ConservationLaw Law>
struct LevelStep {
  double time;
  double duration;
  SweepSettings<Law> settings;
};

/// The item of a list to prefetch for while one is worked on. Refined levels use only parts of
/// their blocks, so the hardware cannot guess it.
template <std::ranges::contiguous_range Items>
VLBM_INLINE const auto& upcoming(const Items& items,
                                 const std::ranges::range_value_t<Items>& present,
                                 std::ptrdiff_t lookahead = 6) {
  return (&present)[std::min(lookahead, &items.back() - &present)];
}

}  // namespace vlbm::detail
