// One block's part in a step of BGK.
#pragma once

#include <variant>

#include "vlbm/lattice/limiter.hpp"
#include "vlbm/level/bgk/halo.hpp"
#include "vlbm/level/boundary/faces.hpp"
#include "vlbm/level/boundary/ghosts.hpp"

namespace vlbm::detail {

/// Sweeps, supplies the boundary faces and packs the halos.
template <ConservationLaw Law>
void collide_bgk_block(const Context<Law>& context, const LevelData<Law>& level, int own,
                       const SweepKernel<Law>& kernel, const SweepSettings<Law>& settings,
                       Workspace<Law>& workspace) {
  const Law& law = context.law;
  close_ghosts(law, level.plan(own), level.probes, own, context.kernel.probes_are_states);
  workspace.extremes.include(kernel.sweep(law, level.view(own), settings, workspace.scratch));
  State<Law> last_given{};  // neighbouring faces mostly share a state
  Populations<Law> f{};
  const LinkFaces<Law> faces = level.link_faces(own);
  const auto from_outside = [&](const Condition<Law>& condition, const Face& face) {
    const auto* given = std::get_if<State<Law>>(&condition);
    if (given == nullptr) {
      return faces.backflow(face);
    }
    if (*given != last_given) {
      last_given = *given;
      f = admissible_equilibrium(law, *given, settings.link_speed);
    }
    return f[Lattice<Law::dimension>::opposite(face.link)];
  };
  apply_boundaries(context, level, own, faces, from_outside, workspace.budget.inflow);
  pack_halos(level, own);
}

}  // namespace vlbm::detail
