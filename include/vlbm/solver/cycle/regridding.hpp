// Tagging and regridding between coarsest steps.
#pragma once

#include <bit>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include "vlbm/amr/regrid/change_mesh.hpp"
#include "vlbm/core/inner.hpp"
#include "vlbm/solver/cycle/coarsest_step.hpp"
#include "vlbm/solver/totals.hpp"

namespace vlbm {

/// The mesh that a flow wants: tagged cells, buffered, tiled and nested, with the fixed regions.
/// Hierarchy::tag makes it, and only that hierarchy's regrid takes it.
template <int D>
class Tags {
  friend detail::Inner;

  struct Contents {
    const void* maker;
    detail::RefinedCells<D> refined_cells;
  };

  Tags(const void* maker, detail::RefinedCells<D> refined_cells)
      : inner_{maker, std::move(refined_cells)} {}

  Contents inner_;
};

namespace detail {

/// Waves that start from a boundary or an obstacle are not in the initial state for a tagger to
/// see, so the first regrids come early: after 1, 2, 4, ... steps.
inline bool is_time_to_regrid(std::int64_t steps, int interval) {
  return steps < interval ? std::has_single_bit(static_cast<unsigned>(steps))
                          : steps % interval == 0;
}

/// Collective. Times work between steps, which leaves the run whole if it fails.
template <ConservationLaw Law>
auto as_regridding(RunState<Law>& run, const char* name, const auto& work) {
  run.require_between_steps(name);
  const Stopwatch all(run.statistics.seconds);
  const Stopwatch regridding(run.statistics.regrid_seconds);
  try {
    return work();
  } catch (const std::bad_alloc&) {
    fail(
        "at time {}, memory ran out while regridding, so the mesh is as it was: use fewer cells "
        "or levels",
        run.clock.time);
  }
}

/// Collective.
template <int Ratio, ConservationLaw Law>
Tags<Law::dimension> tag(RunState<Law>& run, const TaggingKernel<Law>& tagger) {
  return as_regridding(run, "tag()", [&] {
    return Inner::make<Tags<Law::dimension>>(
        &run, wanted_mesh<Ratio>(run.stack, run.tagging, tagger, run.clock.contrast));
  });
}

/// Collective.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split = LinearSplit<Ratio>,
          Restriction<Law> Merge = MeanMerge<Law::dimension, Ratio>>
void regrid(RunState<Law>& run, const RefinedCells<Law::dimension>& target, const Split& split = {},
            const Merge& merge = {}) {
  as_regridding(run, "regrid()", [&] {
    run.expected.reset();
    const bool changes = run.stack.refined_cells() != target;
    // Under gravity, mass that moves within a cell changes the gas's energy.
    const bool works = run.stack.context.gravity && changes;
    const auto leaves_times = [&](double sign) {
      return works ? own_totals(
                         run.stack,
                         [&](int level) { return sign * run.stack.context.volume_share(level); })
                   : ExactTotals<Law>{};
    };
    ExactTotals<Law> gain = leaves_times(-1);
    change_mesh<Ratio>(run.stack, target,
                       RegridRules<Split, Merge>{split, merge, run.clock.link_speed});
    run.budget.sourced += gain += leaves_times(1);
    // Diffusion is faster in finer cells.
    run.clock.restless = run.clock.restless || (changes && run.stack.context.transport);
  });
}

}  // namespace detail
}  // namespace vlbm
