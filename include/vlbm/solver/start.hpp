// Gives a run its first mesh and state: refine, and sample the initial state again, level by level.
#pragma once

#include "vlbm/amr/regrid.hpp"
#include "vlbm/amr/rehouse.hpp"
#include "vlbm/amr/tagging.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

/// Collective. Gives a hierarchy a mesh whose leaves hold nothing yet.
template <ConservationLaw Law>
void build_mesh(Hierarchy<Law>& hierarchy, const Cover<Law::dimension>& cover) {
  rehouse(hierarchy, lay_out(hierarchy, cover));
  connect(hierarchy, Cover<Law::dimension>(cover.size()));
}

template <ConservationLaw Law>
void sample_initial_state(const Hierarchy<Law>& hierarchy, const InitialRule<Law>& initial) {
  const Context<Law>& context = hierarchy.context;
  for (const Level<Law>& level : hierarchy.levels) {
    const auto geometry = context.geometry(level.number());
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      const LeafWriter<Law> writer(context, level, own);
      for (const auto& box : level.layout->blocks[level.first + own].leaves) {
        for_each_index(box, [&](const Index<Law::dimension>& cell) {
          const State<Law> w = initial(context.law, geometry.centre(cell));
          if (!is_valid_input(context.law, w)) {
            fail_at(level.number(), geometry.centre(cell), 0,
                    describe_state(context.law, w, "the initial state"));
          }
          writer.write(level.layout->offset(level.first + own, cell),
                       Populations<Law>::filled(w / Populations<Law>::size));
        });
      }
    });
  }
  context.team.agree();
}

template <int Ratio, ConservationLaw Law>
[[gnu::cold]] void start(RunState<Law>& run, const InitialRule<Law>& initial) {
  Hierarchy<Law>& hierarchy = run.hierarchy;
  Cover<Law::dimension> cover = run.tagging.fixed;
  for (int pass = 1;; ++pass) {
    build_mesh(hierarchy, cover);
    sample_initial_state(hierarchy, initial);
    if (!run.adaptive || pass > std::ssize(cover)) {
      break;
    }
    const auto wanted = wanted_cover<Ratio>(hierarchy, run.tagging, run.clock.contrast);
    for (int level = 0; level < std::ssize(cover); ++level) {
      cover[level] = cover[level] | wanted[level];
    }
    if (cover == hierarchy.cover()) {
      break;
    }
  }
  share_probes<Ratio>(hierarchy);
}

}  // namespace vlbm::detail
