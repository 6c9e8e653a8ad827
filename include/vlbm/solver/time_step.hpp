// Takes one coarsest step, and regrids when that is due.
#pragma once

#include <bit>
#include <chrono>
#include <cstdint>
#include <limits>
#include <new>

#include "vlbm/amr/regrid.hpp"
#include "vlbm/amr/tagging.hpp"
#include "vlbm/solver/advance.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Waves that start from a boundary or an obstacle are not in the initial state for a tagger to
/// see, so the first regrids come early: after 1, 2, 4, ... steps.
inline bool is_time_to_regrid(std::int64_t steps, int interval) {
  return steps < interval ? std::has_single_bit(static_cast<unsigned>(steps))
                          : steps % interval == 0;
}

/// Collective. A tagger that throws, or a mesh that is refused, leaves the present mesh whole.
template <int Ratio, ConservationLaw Law>
void follow_flow(RunState<Law>& run) {
  const auto start = std::chrono::steady_clock::now();
  const auto wanted = wanted_cover<Ratio>(run.hierarchy, run.tagging, run.clock.contrast);
  try {
    regrid<Ratio>(run.hierarchy, wanted, run.clock.link_speed);
  } catch (const std::bad_alloc&) {
    run.broken = true;
    fail("at time {}, memory ran out while regridding: use fewer cells or levels. {}",
         run.clock.time, run.recovery_advice());
  }
  run.statistics.regrid_seconds += seconds_since(start);
}

/// Collective. False if the run is at `end` already, up to rounding.
template <int Ratio, ConservationLaw Law>
bool take_step(RunState<Law>& run, double end) {
  run.require_intact();
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * run.clock.time;
  require(end >= run.clock.time - rounding,
          "the end time is {}, but the solver is at {} already: give that or a later one", end,
          run.clock.time);
  if (end <= run.clock.time + rounding) {
    run.clock.time = end;
    return false;
  }
  const auto start = std::chrono::steady_clock::now();
  advance_or_recover<Ratio>(run, end);
  if (run.adaptive && is_time_to_regrid(run.clock.steps, run.interval)) {
    follow_flow<Ratio>(run);
  }
  run.statistics.seconds += seconds_since(start);
  return true;
}

}  // namespace vlbm::detail
