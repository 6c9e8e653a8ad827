// What all levels of one solver share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "vlbm/core/memory.hpp"
#include "vlbm/core/team.hpp"
#include "vlbm/level/body/cut_flow.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/coordinates.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/measure.hpp"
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
  Impulses impulses;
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
  RadialKernel<Law> radial{};
  std::shared_ptr<CutFlow<Law>> bodies{};
  Condition<Law> obstacle_surface = Wall{};
  std::vector<Workspace<Law>> workspaces = std::vector<Workspace<Law>>(team.threads());

  [[nodiscard]] Geometry<dimension> geometry(int level) const {
    return {domain, power(grid.ratio, level)};
  }

  [[nodiscard]] Measure<dimension> measure(int level) const {
    const Geometry<dimension> cells = geometry(level);
    return {cells,
            {radial.power, radial ? domain.lower[dimension - 1] / cells.width : 0},
            bodies && level == grid.levels - 1 ? &bodies->cells() : nullptr};
  }

  /// Of a level's unit of volume in the coarsest level's.
  [[nodiscard]] double volume_share(int level) const {
    return std::pow(grid.ratio, -(dimension + radial.power) * level);
  }

  [[nodiscard]] SourceAccount<Law> account(const LevelData<Law>& level, int own, int thread) {
    const auto& weights = level.blocks[own].weights;
    return {&workspaces[thread].budget.sourced, volume_share(level.number()),
            weights ? weights->data() : nullptr};
  }

  [[nodiscard]] const LimitedKernel<Law>& limited() const {
    if (transport) {
      return transport.limited[gravity ? 1 : 0];
    }
    return gravity ? gravity.limited : radial ? radial.limited : kernel.limited;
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

  /// Collective: of all threads and ranks, since the last call.
  std::vector<double> collect_impulses() {
    Impulses all(bodies ? bodies->count() : 0);
    for (Workspace<Law>& workspace : workspaces) {
      all += std::exchange(workspace.impulses, {});
    }
    return all.over_ranks(team);
  }

  /// Forgets what a failed step gathered.
  void discard_findings() {
    for (Workspace<Law>& workspace : workspaces) {
      workspace.extremes = {};
      workspace.budget = {};
      workspace.impulses = {};
    }
  }
};

}  // namespace vlbm::detail
