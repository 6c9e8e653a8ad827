// Choosing the link speed c = dx / dt, which all levels share for one coarsest step.
#pragma once

#include <algorithm>
#include <cmath>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/level/sweep.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
[[gnu::flatten]] Extremes<Law> measure_block(const Law law, const BlockView<Law> block) {
  using Real = typename Law::Real;
  Pack<Real> fastest = 0;
  State<Law, Pack<Real>> flux_scale{};
  for (const Strip& strip : block.plan->leaves) {
    block.arriving.prefetch(upcoming(block.plan->leaves, strip).offset);
    const auto w = state_of(read(block.arriving, strip));
    fastest = max(fastest, law.wave_speed(w));
    flux_scale = max(flux_scale, flux_magnitudes(law, w));
  }
  return {largest_lane(fastest), largest_lane(flux_scale)};
}

/// A sweep sees the state only once the speed is chosen, so what it reports is a step old. This is
/// the extra pass that looks at the present state.
template <ConservationLaw Law>
void measure_waves(Hierarchy<Law>& hierarchy) {
  Context<Law>& context = hierarchy.context;
  for (const Level<Law>& level : hierarchy.levels) {
    context.team.for_each(level.blocks.size(), [&](int own, int thread) {
      context.workspaces[thread].extremes.include(measure_block(context.law, level.view(own)));
    });
  }
}

/// The share by which waves may speed up from one step to the next without alarm: a third of the
/// way to the limit of stability.
inline double tolerated_growth(double courant, int dimension) {
  return (1 / (courant * dimension) - 1) / 3;
}

struct StepLength {
  double duration;
  bool lands;
};

/// A step moves populations one cell however short it is, so a tiny last one would smear the flow.
/// The last steps are shortened a little instead, until a whole number of them fits. `stable` may
/// be overrun by the share `slack` of one step, and `longest` by rounding only.
inline StepLength step_length(double remaining, double stable, double slack, double longest) {
  constexpr double landing_steps = 20;
  constexpr double rounding = 1e-9;
  const double steps =
      std::max({1.0, std::ceil(remaining / stable - std::clamp(slack, rounding, 0.05)),
                std::ceil(remaining / longest - rounding)});
  if (std::isfinite(remaining) && steps <= landing_steps) {
    return {remaining / steps, steps == 1};
  }
  return {std::min(stable, longest), false};
}

}  // namespace vlbm::detail
