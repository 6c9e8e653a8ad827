// One step of one level.
#pragma once

#include <concepts>
#include <functional>
#include <vector>

#include "vlbm/level/bad_state.hpp"
#include "vlbm/level/boundary_faces.hpp"
#include "vlbm/level/boundary_ghosts.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/halo.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct Step {
  double time;
  double duration;
  SweepSettings<Law> settings;
};

/// Runs a kernel on a block, and turns a bad state that it finds into an error with place and time.
template <ConservationLaw Law, std::invocable Kernel>
void locating_errors(const Context<Law>& context, const Level<Law>& level, int own, double time,
                     const Kernel& kernel) {
  try {
    kernel();
  } catch (const BadState& bad) {
    const auto cell = level.layout->cell_at(level.first + own, bad.offset);
    fail_at(level.number(), context.geometry(level.number()).centre(cell), time, bad.description);
  }
}

/// Collides and streams. Faces towards other levels are left to the caller, for whom
/// after_sweep(own) runs while the block is in cache. The boundaries must have been sampled.
template <ConservationLaw Law>
void collide_and_stream(Context<Law>& context, Level<Law>& level, const Step<Law>& step,
                        const std::function<void(int)>& after_sweep) {
  const Law& law = context.law;
  const auto geometry = context.geometry(level.number());
  const double volume = geometry.volume();
  level.odd = !level.odd;

  const auto sweep_all = [&](const std::vector<int>& blocks) {
    context.team.for_each(blocks.size(), [&](int item, int thread) {
      const int own = blocks[item];
      Workspace<Law>& workspace = context.workspaces[thread];
      const BlockView<Law> block = level.view(own, level.sent(own).reversed());
      close_ghosts(law, *block.plan, level.probes, own, context.kernel.probes_are_states);
      locating_errors(context, level, own, step.time, [&] {
        if (context.source) {
          context.source(
              law, block, level.first + own,
              {geometry, level.layout, step.time, step.duration / 2, step.settings.old_link_speed});
        }
        workspace.extremes.include(
            context.kernel.sweep(law, block, step.settings, workspace.scratch));
      });
      apply_boundaries(law, level, own, step.settings.link_speed, volume, workspace.inflow);
      pack_halos(level, own);
      after_sweep(own);
    });
  };
  sweep_all(level.border_blocks);
  level.mail.post(context.team);
  sweep_all(level.inner_blocks);
  level.mail.wait(context.team);
  context.team.for_each(level.blocks.size(),
                        [&](int own, int /*thread*/) { unpack_halos(level, own); });
}

/// The second half of the source term, once every face has been filled.
template <ConservationLaw Law>
void finish_source(const Context<Law>& context, const Level<Law>& level, const Step<Law>& step) {
  if (!context.source) {
    return;
  }
  const double half = step.duration / 2;
  context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
    locating_errors(context, level, own, step.time + half, [&] {
      context.source(context.law, level.view(own), level.first + own,
                     {context.geometry(level.number()), level.layout, step.time + half, half,
                      step.settings.link_speed});
    });
  });
}

}  // namespace vlbm::detail
