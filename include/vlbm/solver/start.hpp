// Gives a run its first mesh and state: refine, and sample the initial state again, level by level.
#pragma once

#include "vlbm/amr/regrid/change_mesh.hpp"
#include "vlbm/amr/tagging/wanted_mesh.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
void sample_initial_state(const LevelStack<Law>& stack, const InitialRule<Law>& initial) {
  const Context<Law>& context = stack.context;
  for (const LevelData<Law>& level : stack.levels) {
    const auto geometry = context.geometry(level.number());
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      with_cells(level, own, [&](const auto& records) {
        const LeafWriter writer(context, level, own, records);
        for (const auto& box : level.layout->blocks[level.first + own].leaves) {
          for_each_index(box, [&](const Index<Law::dimension>& cell) {
            const State<Law> w = initial(context.law, geometry.centre(cell));
            if (!is_valid_input(context.law, w)) {
              fail_at(level.number(), geometry.centre(cell), 0,
                      describe_state(context.law, w, "the initial state"));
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
[[gnu::cold]] void start(RunState<Law>& run, const InitialRule<Law>& initial) {
  LevelStack<Law>& stack = run.stack;
  RefinedCells<Law::dimension> refined_cells = run.tagging.fixed;
  for (int pass = 1;; ++pass) {
    build_mesh(stack, refined_cells);
    sample_initial_state(stack, initial);
    if (!run.adaptive || pass > std::ssize(refined_cells)) {
      break;
    }
    const auto wanted =
        wanted_mesh<Ratio>(stack, run.tagging, run.tagging.tagger, run.clock.contrast);
    for (int level = 0; level < std::ssize(refined_cells); ++level) {
      refined_cells[level] = refined_cells[level] | wanted[level];
    }
    if (refined_cells == stack.refined_cells()) {
      break;
    }
  }
  share_probes<Ratio>(stack);
}

}  // namespace vlbm::detail
