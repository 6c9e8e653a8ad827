// Coarsening: a parent is the mean of its r^D children.
#pragma once

#include <concepts>

#include "vlbm/core/numbers/mean.hpp"
#include "vlbm/core/vector.hpp"

namespace vlbm {

/// children(offsets) gives one child's populations, or anything else that can be averaged.
template <int D, int Ratio, std::invocable<Index<D>> Children>
VLBM_INLINE auto merge(const Children& children) {
  return detail::cube_mean<D, Ratio>(children);
}

}  // namespace vlbm
