// Gathers what a tagger reads: all leaves' states with ghost cells, and the flow's scales.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <utility>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/level_ghosts.hpp"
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

/// Writes the states of a block's leaves into a sheet.
template <ConservationLaw Law, std::floating_point Real>
[[gnu::flatten]] FlowScales<Law, Real> survey_block(const Law law, const BlockView<Law> block,
                                                    Real* sheet, bool with_flux_scale) {
  const Field<Real, Law::components> states{sheet, block.arriving.spacing};
  FlowScales<Law, Pack<Real>> scales;
  for (const Strip& strip : block.plan->leaves) {
    block.arriving.prefetch(upcoming(block.plan->leaves, strip).offset);
    states.prefetch(upcoming(block.plan->leaves, strip).offset);
    const auto w = state_of(read(block.arriving, strip));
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
void hide_coarser_ghosts(const Coupling<Law>& coupling, const Level<Law>& fine, int own,
                         Real* sheet) {
  for (const int i : coupling.by_fine_block[own]) {
    for (const CellPair& cell : coupling.transfers[i].fine_ghosts) {
      fill_children<Ratio>(sheet, fine.layout->shape.stride, cell.second,
                           std::numeric_limits<Real>::quiet_NaN());
    }
  }
}

template <ConservationLaw Law>
struct Survey {
  State<Law> flux_scale;
  double contrast = 0;  ///< the largest (max - min) / max of the law's positives
};

/// Room for a level's states beside its populations. It is valid until the next call.
template <ConservationLaw Law>
Sheet<typename Law::Real> spare_sheet(Level<Law>& level) {
  Sheet<typename Law::Real> sheet{{}, Law::components, level.probes.spacing};
  const std::size_t length = sheet.arrays * sheet.spacing;
  level.surveyed.fit(length * level.blocks.size());
  for (std::size_t own = 0; own < level.blocks.size(); ++own) {
    sheet.blocks.push_back(level.surveyed.data() + own * length);
  }
  return sheet;
}

/// Collective. Fills a sheet for each level with its states.
template <int Ratio, ConservationLaw Law, std::floating_point Real>
Survey<Law> survey(Hierarchy<Law>& hierarchy, const std::vector<Sheet<Real>>& sheets,
                   bool with_flux_scale) {
  const Team& team = hierarchy.context.team;
  Survey<Law> found{};
  std::vector<FlowScales<Law, Real>> scales(team.threads());
  for (Level<Law>& level : hierarchy.levels) {
    const Sheet<Real>& sheet = sheets[level.number()];
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      scales[thread].include(
          survey_block(hierarchy.context.law, level.view(own), sheet.blocks[own], with_flux_scale));
      if (level.number() > 0) {
        hide_coarser_ghosts<Ratio>(hierarchy.couplings[level.number() - 1], level, own,
                                   sheet.blocks[own]);
      }
    });
  }
  share_sheets<Ratio>(hierarchy, sheets);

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
