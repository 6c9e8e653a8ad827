// Gives a run its first mesh and state: refine, and sample the initial state again, level by level.
#pragma once

#include <concepts>
#include <limits>
#include <vector>

#include "vlbm/amr/regrid/change_mesh.hpp"
#include "vlbm/amr/tagging/wanted_mesh.hpp"
#include "vlbm/solver/run.hpp"
#include "vlbm/solver/small_features.hpp"

namespace vlbm::detail {

/// A gas at rest has no flux of energy yet, but will have its energy times its wave speed.
template <ConservationLaw Law>
void require_float_range(const Law& law, const State<Law>& w, const Point<Law::dimension>& x) {
  constexpr double limit = std::numeric_limits<float>::max() / 4;
  const double speed = law.wave_speed(w);
  for (const double value : w) {
    if (std::abs(value) * speed > limit) {
      fail(
          "the initial state {} at {} will have a flux of about {:.2g}, but float holds those up "
          "to "
          "{:.2g}: use double, or units in which the state is nearer to 1",
          text(w), text(x), std::abs(value) * speed, limit);
    }
  }
}

template <ConservationLaw Law>
void sample_initial_state(const LevelStack<Law>& stack, const InitialRule<Law>& initial) {
  const Context<Law>& context = stack.context;
  for (const LevelData<Law>& level : stack.levels) {
    const auto measure = context.measure(level.number());
    const auto& geometry = measure.geometry;
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      with_cells(level, own, [&](const auto& records) {
        const LeafWriter writer(context, level, own, records);
        for (const auto& box : level.layout->blocks[level.first + own].leaves) {
          for_each_index(box, [&](const Index<Law::dimension>& cell) {
            // The state need not exist inside a body.
            const State<Law> w =
                context.grid.is_cut(level.number(), cell)
                    ? initial.at(context.law, measure.centroid(cell))
                    : initial.of_cell(context.law, geometry.centre(cell), geometry.width);
            if (!is_valid_input(context.law, w)) {
              fail_at(level.number(), geometry.centre(cell), 0,
                      describe_state(context.law, w, "the initial state"));
            }
            if constexpr (std::same_as<typename Law::Real, float>) {
              require_float_range(context.law, w, geometry.centre(cell));
            }
            writer.write(level.layout->offset(level.first + own, cell), records.at_start(w));
          });
        }
      });
    });
  }
  context.team.agree();
}

template <int Ratio, ConservationLaw Law>
[[gnu::cold]] void start(RunState<Law>& run, const InitialRule<Law>& initial,
                         const std::vector<Point<Law::dimension>>& seeds) {
  LevelStack<Law>& stack = run.stack;
  RefinedCells<Law::dimension> refined_cells = run.tagging.fixed;
  const auto add = [&](const RefinedCells<Law::dimension>& more) {
    for (int level = 0; level < std::ssize(refined_cells); ++level) {
      refined_cells[level] = refined_cells[level] | more[level];
    }
  };
  if (run.adaptive) {
    add(small_features(stack.context, initial, run.tagging.tile, seeds));
  }
  for (int pass = 1;; ++pass) {
    build_mesh(stack, refined_cells);
    sample_initial_state(stack, initial);
    if (!run.adaptive || pass > std::ssize(refined_cells)) {
      break;
    }
    add(wanted_mesh<Ratio>(stack, run.tagging, run.tagging.tagger, run.clock.contrast));
    if (refined_cells == stack.refined_cells()) {
      break;
    }
  }
  share_probes<Ratio>(stack);
}

}  // namespace vlbm::detail
