// What all levels of one solver share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "vlbm/core/memory.hpp"
#include "vlbm/core/team.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/relaxation.hpp"
#include "vlbm/level/source.hpp"
#include "vlbm/level/transport.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/physics/exact_totals.hpp"

namespace vlbm::detail {

/// What one thread gathers and scribbles on, a cache line apart from the next thread's.
template <ConservationLaw Law>
struct alignas(cache_line_bytes) Workspace {
  Buffer<typename Law::Real> scratch;
  Extremes<Law> extremes;
  Budget<Law> budget;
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
  GravityKernel<Law> gravity{};
  TransportKernel<Law> transport{};
  Condition<Law> obstacle_surface = Wall{};
  std::vector<Workspace<Law>> workspaces = std::vector<Workspace<Law>>(team.threads());

  [[nodiscard]] Geometry<dimension> geometry(int level) const {
    return {domain, power(grid.ratio, level)};
  }

  /// Of a level's cell in a coarsest one.
  [[nodiscard]] double volume_share(int level) const {
    return std::pow(grid.ratio, -dimension * level);
  }

  [[nodiscard]] SourceAccount<Law> account(int level, int thread) {
    return {&workspaces[thread].budget.sourced, volume_share(level)};
  }

  [[nodiscard]] const LimitedKernel<Law>& limited() const {
    if (transport) {
      return transport.limited[gravity ? 1 : 0];
    }
    return gravity ? gravity.limited : kernel.limited;
  }

  /// Collective: what all threads and ranks have met since the last call. Throws what any holds.
  Extremes<Law> collect_extremes() {
    team.agree();
    Extremes<Law> local;
    for (Workspace<Law>& workspace : workspaces) {
      local.include(std::exchange(workspace.extremes, {}));
    }
    const auto speeds = team.maximum(Vec<double, 2>{local.wave_speed, local.diffusion_speed});
    return {speeds[0], kernel.takes_flux_scale ? team.maximum(local.flux_scale) : State<Law>{},
            speeds[1]};
  }

  /// This rank's, since the last call.
  Budget<Law> collect_budget() {
    Budget<Law> budget;
    for (Workspace<Law>& workspace : workspaces) {
      budget += std::exchange(workspace.budget, {});
    }
    return budget;
  }

  /// Forgets what a failed step gathered.
  void discard_findings() {
    for (Workspace<Law>& workspace : workspaces) {
      workspace.extremes = {};
      workspace.budget = {};
    }
  }
};

}  // namespace vlbm::detail
