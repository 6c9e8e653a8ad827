// What all levels of one solver share.
#pragma once

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "vlbm/core/memory.hpp"
#include "vlbm/core/team.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/relaxation.hpp"
#include "vlbm/level/source.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/physics/exact_totals.hpp"

namespace vlbm::detail {

/// What one thread gathers and scribbles on, a cache line apart from the next thread's.
template <ConservationLaw Law>
struct alignas(cache_line_bytes) Workspace {
  Buffer<typename Law::Real> scratch;
  Extremes<Law> extremes;
  ExactTotals<Law> inflow;
};

template <ConservationLaw Law>
struct Context {
  static constexpr int dimension = Law::dimension;

  Law law;
  Domain<dimension> domain;
  Grid<dimension> grid;
  std::array<BoundaryRule<Law>, 2 * dimension> sides;  ///< by the link that leaves there
  SweepKernel<Law> kernel;
  SourceKernel<Law> source;
  Team team;
  std::vector<Workspace<Law>> workspaces = std::vector<Workspace<Law>>(team.threads());

  [[nodiscard]] Geometry<dimension> geometry(int level) const {
    return {domain, power(grid.ratio, level)};
  }

  /// Collective: what all threads and ranks have met since the last call. Throws what any holds.
  Extremes<Law> collect_extremes() {
    team.agree();
    Extremes<Law> local;
    for (Workspace<Law>& workspace : workspaces) {
      local.include(std::exchange(workspace.extremes, {}));
    }
    return {team.maximum(Vec<double, 1>{local.wave_speed})[0],
            kernel.takes_flux_scale ? team.maximum(local.flux_scale) : State<Law>{}};
  }

  /// What has crossed this rank's boundary faces since the last call.
  ExactTotals<Law> collect_inflow() {
    ExactTotals<Law> inflow;
    for (Workspace<Law>& workspace : workspaces) {
      inflow += std::exchange(workspace.inflow, {});
    }
    return inflow;
  }

  /// Forgets what a failed step gathered.
  void discard_findings() {
    for (Workspace<Law>& workspace : workspaces) {
      workspace.extremes = {};
      workspace.inflow = {};
    }
  }
};

}  // namespace vlbm::detail
