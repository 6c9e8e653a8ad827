// Slopes along a level's cells, where a neighbour may be missing.
#pragma once

#include <concepts>

#include "vlbm/amr/profile.hpp"
#include "vlbm/mesh/ring_plan.hpp"

namespace vlbm::detail {

/// The slope along an axis, from read(sign), with a wall's mirror image for a missing side.
template <IsVec Value, std::invocable<int> Read, std::invocable Mirrored>
VLBM_INLINE Value slope_between(const Value& centre, Neighbour below, Neighbour above,
                                const Read& read, const Mirrored& mirrored) {
  if (below == Neighbour::none || above == Neighbour::none) {
    return {};
  }
  return minmod_slope(below == Neighbour::leaf ? read(-1) : mirrored(), centre,
                      above == Neighbour::leaf ? read(1) : mirrored());
}

/// The i-th axis that runs along a face.
constexpr int tangential_axis(int normal_axis, int i) { return i < normal_axis ? i : i + 1; }

/// What a reconstruction is given for one ring face.
template <ConservationLaw Law>
struct RingSample {
  State<Law> sent;
  State<Law> sent_before;
  Vec<State<Law>, Law::dimension - 1> slopes;
};

}  // namespace vlbm::detail
