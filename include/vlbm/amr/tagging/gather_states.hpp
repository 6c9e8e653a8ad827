// Gathers what a tagger reads: all leaves' states with ghost cells, and the flow's scales.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include <vector>

#include "vlbm/amr/coupling/ghosts.hpp"
#include "vlbm/amr/level_stack.hpp"
#include "vlbm/lattice/sensor.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, Number T>
struct FlowScales {
  using Positives = decltype(std::declval<Law>().positives(State<Law, T>{}));

  State<Law, T> flux{};
  Positives highest{};
  Positives negated_lowest = Positives::filled(-INFINITY);

  VLBM_INLINE void include(const FlowScales& other) {
    flux = max(flux, other.flux);
    highest = max(highest, other.highest);
    negated_lowest = max(negated_lowest, other.negated_lowest);
  }
};

/// Writes the states of a block's leaves into a field.
template <ConservationLaw Law, CellStorage<Law> Fields, std::floating_point Real>
[[gnu::flatten]] FlowScales<Law, Real> gather_block(const Law law, const Fields cells,
                                                    const BlockPlan& plan, Real* field,
                                                    bool with_flux_scale) {
  const Field<Real, Law::components> states{field, cells.spacing};
  FlowScales<Law, Pack<Real>> scales;
  for (const Strip& strip : plan.leaves) {
    cells.prefetch_state(upcoming(plan.leaves, strip).offset);
    states.prefetch(upcoming(plan.leaves, strip).offset);
    const auto w = Fields::state(read(cells, strip));
    write(states, strip, w);
    scales.include({with_flux_scale ? flux_magnitudes(law, w) : scales.flux, law.positives(w),
                    -law.positives(w)});
  }
  return {largest_lane(scales.flux), largest_lane(scales.highest),
          largest_lane(scales.negated_lowest)};
}

/// Being piecewise constant, ghost cells from coarser leaves would look like curvature and keep
/// their own neighbours refined. So taggers see them as missing.
template <int Ratio, ConservationLaw Law, std::floating_point Real>
void hide_coarser_ghosts(const Interface<Law>& interface, const LevelData<Law>& fine, int own,
                         Real* field) {
  for (const int i : interface.by_fine_block[own]) {
    for (const CellPair& cell : interface.transfers[i].fine_ghosts) {
      fill_children<Ratio>(field, fine.layout->shape.stride, cell.second,
                           std::numeric_limits<Real>::quiet_NaN());
    }
  }
}

/// The mirror image of an atmosphere has a kink, which would keep its floor and its top refined.
template <std::floating_point Real>
void hide_reflections(const BlockPlan& plan, Real* field) {
  for (const Reflection& reflection : plan.reflections) {
    field[reflection.to] = std::numeric_limits<Real>::quiet_NaN();
  }
}

template <ConservationLaw Law>
struct FlowSummary {
  State<Law> flux_scale;
  double contrast = 0;  ///< the largest (max - min) / max of the law's positives
};

/// Room for a level's states beside its populations. It is valid until the next call.
template <ConservationLaw Law>
MultiField<typename Law::Real> spare_field(const LevelData<Law>& level,
                                           Buffer<typename Law::Real>& room) {
  MultiField<typename Law::Real> field{{}, Law::components, level.probes.spacing};
  const std::size_t length = field.arrays * field.spacing;
  room.fit(length * level.blocks.size());
  for (std::size_t own = 0; own < level.blocks.size(); ++own) {
    field.blocks.push_back(room.data() + own * length);
  }
  return field;
}

/// Collective. Fills a field for each level with its states.
template <int Ratio, ConservationLaw Law, std::floating_point Real>
FlowSummary<Law> gather_states(LevelStack<Law>& stack, const std::vector<MultiField<Real>>& fields,
                               bool with_flux_scale) {
  const Team& team = stack.context.team;
  FlowSummary<Law> found{};
  std::vector<FlowScales<Law, Real>> scales(team.threads());
  for (LevelData<Law>& level : stack.levels) {
    const MultiField<Real>& field = fields[level.number()];
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      scales[thread].include(with_cells(level, own, [&](const auto& records) {
        return gather_block(stack.context.law, records, level.plan(own), field.blocks[own],
                            with_flux_scale);
      }));
      if (level.number() > 0) {
        hide_coarser_ghosts<Ratio>(stack.interfaces[level.number() - 1], level, own,
                                   field.blocks[own]);
      }
    });
  }
  share_all_ghosts<Ratio>(stack, fields);

  FlowScales<Law, Real> all;
  for (const auto& some : scales) {
    all.include(some);
  }
  found.flux_scale = team.maximum(all.flux);
  const auto highest = team.maximum(all.highest);
  const auto lowest = -team.maximum(all.negated_lowest);
  for (int k = 0; k < highest.size; ++k) {
    found.contrast = max(found.contrast, 1 - lowest[k] / highest[k]);
  }
  return found;
}

}  // namespace vlbm::detail
