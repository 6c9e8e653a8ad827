// One coarsest step: each level takes Ratio steps for every one of the level before.
#pragma once

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/ring.hpp"
#include "vlbm/level/step.hpp"

namespace vlbm::detail {

/// Advances a level by one of its steps, and all finer ones to the same time. The boundaries have
/// been sampled for the `opening` step of each level, which also changes the link speed.
template <int Ratio, ConservationLaw Law>
void subcycle(Hierarchy<Law>& hierarchy, int number, int substep, bool opening, Step<Law> step) {
  Level<Law>& level = hierarchy.levels[number];
  SweepSettings<Law>& settings = step.settings;
  if (!opening) {
    settings.old_link_speed = settings.link_speed;
    sample_boundaries(hierarchy.context, level, step.time);
  }
  collide_and_stream(hierarchy.context, level, step, [&](int own) {
    if (number > 0) {
      serve_ring<Ratio>(hierarchy.couplings[number - 1], level, own, substep);
    }
  });
  if (number + 1 < hierarchy.depth()) {
    send_down<Ratio>(hierarchy, number, settings.link_speed / settings.old_link_speed);
    const double duration = step.duration / Ratio;
    for (int k = 0; k < Ratio; ++k) {
      subcycle<Ratio>(hierarchy, number + 1, k, opening && k == 0,
                      {step.time + k * duration, duration, settings});
    }
    send_up(hierarchy, number);
  }
  finish_source(hierarchy.context, level, step);
}

}  // namespace vlbm::detail
