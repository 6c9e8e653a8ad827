// What all levels of one solver share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/geometry/cells/domain.hpp"
#include "vlbm/geometry/cells/measure.hpp"
#include "vlbm/level/body/cut_flow.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/gravity/kernel.hpp"
#include "vlbm/level/radial/kernel.hpp"
#include "vlbm/level/source/kernels.hpp"
#include "vlbm/level/unequal_cells.hpp"
#include "vlbm/level/viscous/kernel.hpp"
#include "vlbm/mesh/grid.hpp"
#include "vlbm/physics/exact_totals.hpp"
#include "vlbm/schemes/scheme.hpp"

namespace vlbm::detail {

/// It adds the features to what a scheme works on.
template <ConservationLaw Law>
struct Context : SchemeContext<Law> {
  static constexpr int dimension = Law::dimension;
  using Base = SchemeContext<Law>;
  using Base::Base;
  using Base::domain, Base::grid, Base::team, Base::engine, Base::workspaces, Base::geometry;

  std::shared_ptr<const Scheme<Law>> scheme;
  std::array<BoundaryRule<Law>, 2 * dimension> sides;  ///< by the link that leaves there
  SourceKernel<Law> source{};
  GravityKernel<Law> gravity{};
  TransportKernel<Law> transport{};
  RadialKernel<Law> radial{};
  std::shared_ptr<CutFlow<Law>> bodies{};
  UnequalCells<Law> unequal{};
  Condition<Law> obstacle_surface = Wall{};
  List<Impulses> impulses = List<Impulses>(team.threads());  ///< by thread

  // These go with the engine's present mesh and its next.
  List<LevelData<Law>> levels = List<LevelData<Law>>(grid.levels);
  List<LevelData<Law>> next_levels = List<LevelData<Law>>(grid.levels);

  [[nodiscard]] Storage storage() const { return scheme->traits().storage; }

  [[nodiscard]] State<Law> state(const LevelData<Law>& level, int own, int offset) const {
    State<Law> w;
    scheme->read_row(*level.store, own, offset, {&w, 1});
    return w;
  }

  [[nodiscard]] ClosedFaces<Law> closed_faces(const LevelData<Law>& level, int own) const {
    return {level.plan(own), level.blocks[own].conditions, obstacle_surface};
  }

  [[nodiscard]] PlacedBlock<Law> placed(const LevelData<Law>& level, int own) const {
    return {*scheme, *level.store, own, geometry(level.number())};
  }

  [[nodiscard]] Measure<dimension> measure(int level) const {
    const Geometry<dimension> cells = geometry(level);
    return {cells,
            {radial.power, radial ? domain.lower[dimension - 1] / cells.width : 0},
            bodies && level == grid.levels - 1 ? &bodies->cells() : nullptr};
  }

  /// Gives a level's unit of volume over the coarsest level's.
  [[nodiscard]] double volume_share(int level) const {
    return std::pow(grid.ratio, -(dimension + radial.power) * level);
  }

  [[nodiscard]] SourceAccount<Law> account(const LevelData<Law>& level, int own, int thread) {
    const auto& weights = level.blocks[own].weights;
    return {&workspaces[thread].budget.sourced, volume_share(level.number()),
            weights ? weights->data() : nullptr};
  }

  /// Gives what all threads and ranks have met since the last call. It throws what any holds. It is
  /// collective.
  Extremes<Law> collect_extremes() {
    team.agree();
    Extremes<Law> local;
    for (Workspace<Law>& workspace : workspaces) {
      local.include(std::exchange(workspace.extremes, {}));
    }
    const auto speeds = team.maximum(Vec<double, 2>{local.wave_speed, local.diffusion_speed});
    return {speeds[0],
            scheme->traits().takes_flux_scale ? team.maximum(local.flux_scale) : State<Law>{},
            speeds[1]};
  }

  /// Gives this rank's budget since the last call.
  Budget<Law> collect_budget() {
    Budget<Law> budget;
    for (Workspace<Law>& workspace : workspaces) {
      budget += std::exchange(workspace.budget, {});
    }
    return budget;
  }

  /// Gives the impulses of all threads and ranks since the last call. It is collective.
  std::vector<double> collect_impulses() {
    Impulses all(bodies ? bodies->count() : 0);
    for (Impulses& some : impulses) {
      all += std::exchange(some, {});
    }
    return all.over_ranks(team);
  }

  /// Forgets what a failed step gathered.
  void discard_findings() {
    for (Workspace<Law>& workspace : workspaces) {
      workspace.extremes = {};
      workspace.budget = {};
    }
    for (Impulses& some : impulses) {
      some = {};
    }
  }
};

}  // namespace vlbm::detail
