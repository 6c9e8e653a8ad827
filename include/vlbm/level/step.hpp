// One step of one level.
#pragma once

#include <concepts>
#include <functional>
#include <vector>

#include "vlbm/level/bad_state.hpp"
#include "vlbm/level/bgk/block_step.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/level/limited/block_step.hpp"
#include "vlbm/level/limited/streaming.hpp"

namespace vlbm::detail {

/// Runs a kernel on a block, and turns a bad state that it finds into an error with place and time.
template <ConservationLaw Law, std::invocable Kernel>
void locating_errors(const Context<Law>& context, const LevelData<Law>& level, int own, double time,
                     const Kernel& kernel) {
  try {
    kernel();
  } catch (const BadState& bad) {
    const auto cell = level.layout->cell_at(level.first + own, bad.offset);
    fail_at(level.number(), context.geometry(level.number()).centre(cell), time, bad.description);
  }
}

template <ConservationLaw Law>
PlacedBlock<Law::dimension> placed(const Context<Law>& context, const LevelData<Law>& level,
                                   int own) {
  return {context.geometry(level.number()), level.layout, &level.plan(own), level.first + own};
}

/// Adds to a block what the source gives over half a step from `start` on.
template <ConservationLaw Law>
void add_half_source(Context<Law>& context, const LevelData<Law>& level, int own, int thread,
                     const LevelStep<Law>& step, double start, double link_speed) {
  if (context.source) {
    locating_errors(context, level, own, start, [&] {
      context.source.apply(context.law, level.cells(own), placed(context, level, own),
                           {{start, step.duration / 2}, link_speed},
                           context.account(level, own, thread));
    });
  }
}

/// Collides, and supplies all faces but those towards other levels. They are left to the caller,
/// for whom after_sweep(own, thread) runs while the block is in cache. The boundaries must have
/// been sampled.
template <ConservationLaw Law>
void collide_level(Context<Law>& context, LevelData<Law>& level, const SweepKernel<Law>& kernel,
                   const LevelStep<Law>& step, const std::function<void(int, int)>& after_sweep) {
  const Team& team = context.team;
  const bool limited = level.storage == Storage::moments;
  const auto open_source = [&](int own, int thread) {
    add_half_source(context, level, own, thread, step, step.time, step.settings.old_link_speed);
  };
  if (limited) {  // it reads its neighbours as they are now
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      if (context.source) {
        note_states_before_source(level.edge_faces(own));
        open_source(own, thread);
      }
      pack_ghost_states(level, own);
    });
    level.ghost_mail.exchange(team);
  }
  const auto sweep_all = [&](const std::vector<int>& blocks) {
    team.for_each(blocks.size(), [&](int item, int thread) {
      const int own = blocks[item];
      locating_errors(context, level, own, step.time, [&] {
        if (limited) {
          collide_limited_block(context, level, own, thread, step.settings);
        } else {
          open_source(own, thread);
          collide_bgk_block(context, level, own, kernel, step.settings, context.workspaces[thread]);
        }
      });
      after_sweep(own, thread);
    });
  };
  sweep_all(level.border_blocks);
  level.mail.post(team);
  sweep_all(level.inner_blocks);
  level.mail.wait(team);
  if (!limited) {  // BGK's ring cells take slopes from what arrives
    team.for_each(level.blocks.size(), [&](int own, int /*thread*/) { unpack_halos(level, own); });
  }
}

/// Once the other levels have supplied their faces: streams, and adds the second half of the
/// source.
template <ConservationLaw Law>
void stream_level(Context<Law>& context, LevelData<Law>& level, const LevelStep<Law>& step) {
  const bool limited = level.storage == Storage::moments;
  level.parity = next(level.parity);
  const bool cut = context.measure(level.number()).cut_cells != nullptr;
  if (cut) {
    context.bodies->advance(context, level, step);
  }
  if (limited || context.source) {
    context.team.for_each(level.blocks.size(), [&](int own, int thread) {
      if (limited) {
        unpack_crossings(level, own);
        context.limited().stream_edges(context.law, level.edge_faces(own), step.settings.link_speed,
                                       context.account(level, own, thread));
      }
      if (cut) {
        context.bodies->store(level, own);
      }
      add_half_source(context, level, own, thread, step, step.time + step.duration / 2,
                      step.settings.link_speed);
    });
  }
}

}  // namespace vlbm::detail
