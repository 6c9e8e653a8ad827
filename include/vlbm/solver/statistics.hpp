// What a run has cost.
#pragma once

#include <cstdint>

namespace vlbm {

/// Counts since the start of the run, over all ranks, and times since this solver was made.
struct Statistics {
  std::int64_t cell_updates = 0;    ///< of leaves, in steps that were kept
  std::int64_t repeated_steps = 0;  ///< tries that a wave outran, and that were undone
  std::int64_t outrun_steps = 0;    ///< steps that a wave outran, and that were kept
  double seconds = 0;               ///< stepping and regridding
  double regrid_seconds = 0;
  std::int64_t diffusion_steps = 0;  ///< steps that diffusion, more than the waves, kept short
};

}  // namespace vlbm
