// Gives the initial state its non-equilibrium part. Started from equilibrium, the populations swing
// about it for ever where beta is 1, and a level's edge turns that swing into a first-order error.
#pragma once

#include "vlbm/amr/profile.hpp"
#include "vlbm/amr/survey.hpp"
#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/level/stencil.hpp"

namespace vlbm::detail {

/// At beta = 1, f - f_eq is what half a step of streaming makes of the equilibrium. The minmod
/// slope leaves the cells beside a jump at equilibrium.
template <ConservationLaw Law, Stencil Cells>
Populations<Law, PackOf<Law>> primed_populations(const Law& law, const Cells& cells,
                                                 double link_speed) {
  using Links = Lattice<Law::dimension>;
  const auto w = cells();
  Populations<Law, PackOf<Law>> f;
  for (int link = 0; link < Links::links; ++link) {
    const int axis = Links::axis(link);
    const auto slope = minmod_slope(cells(axis, -1), w, cells(axis, 1));
    f[link] = equilibrium(law, w - 0.5 * Links::sign(link) * slope, link_speed)[link];
  }
  return with_state(law, f, w, link_speed);
}

/// Collective.
template <int Ratio, ConservationLaw Law>
void prime(Hierarchy<Law>& hierarchy, double link_speed) {
  using Cells = FieldStencil<typename Law::Real, Law::components, Law::dimension, Gaps::centre>;
  const Context<Law>& context = hierarchy.context;
  const Survey<Law> flow = survey<Ratio>(hierarchy, false);
  for (Level<Law>& level : hierarchy.levels) {
    const auto& sheet = flow.states[level.number()];
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      const BlockView<Law> block = level.view(own);
      close_ghosts(context.law, *block.plan, sheet, own, true);
      for (const Run& run : block.plan->leaves) {
        const Cells cells{{sheet.blocks[own], sheet.spacing}, block.stride, run.offset};
        write(block.arriving, run, primed_populations(context.law, cells, link_speed));
      }
    });
    level.surveyed = {};  // only adaptive runs need it again
  }
}

}  // namespace vlbm::detail
