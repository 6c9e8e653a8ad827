// One block's part in a step of the limited collision.
#pragma once

#include <variant>

#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/level/boundary/faces.hpp"
#include "vlbm/level/moments/outlet.hpp"
#include "vlbm/schemes/limited/halo.hpp"

namespace vlbm::detail {

/// Tells the edge packs what the boundary faces meet in this step. A given state is a ghost cell.
template <ConservationLaw Law>
void show_boundaries(const Context<Law>& context, LevelData<Law>& level, int own) {
  using Edge = EdgePack<Law::dimension>;
  Block<Law>& block = level.blocks[own];
  const auto states = level.moments(own)[0];
  auto condition = block.conditions.begin();
  for (const Face& face : level.plan(own).boundary_faces) {
    block.packs.mark(&Edge::wall, face.offset, face.link, is_wall<Law>(*condition));
    block.packs.mark(&Edge::outflow, face.offset, face.link,
                     std::holds_alternative<Outflow>(*condition));
    block.packs.mark(&Edge::given, face.offset, face.link,
                     std::holds_alternative<State<Law>>(*condition++));
  }
  condition = block.conditions.begin();
  for (const Face& face : level.plan(own).boundary_faces) {
    if (auto* given = std::get_if<State<Law>>(&*condition++)) {
      if constexpr (GasDynamics<Law>) {
        if (const auto terms = context.sides[face.link].transverse_terms) {
          *given =
              with_transverse_terms_at(context.law, *given, level.edge_faces(own), face, terms);
        }
      }
      states.write(face.offset + block.packs.steps[face.link], *given);
    }
  }
}

/// Gives the edge packs the neighbour and the viscous flux at each no-slip wall.
template <ConservationLaw Law>
void show_no_slip_walls(const Context<Law>& context, LevelData<Law>& level, int own, double width) {
  const EdgeFaces<Law> faces = level.edge_faces(own);
  context.closed_faces(level, own).for_each([&](const Face& face, const Condition<Law>& condition) {
    const auto* wall = std::get_if<NoSlipWall<Law::dimension>>(&condition);
    level.blocks[own].packs.mark(&EdgePack<Law::dimension>::no_slip, face.offset, face.link,
                                 wall != nullptr);
    if (wall != nullptr) {
      const WallContact<Law> contact =
          context.transport.touch(context.law, context.transport.rule, width,
                                  faces.cells[0].read(face.offset), *wall, face.link);
      faces.note(face, SideNote::outside, contact.ghost);
      faces.note(face, SideNote::viscous_flux, contact.flux);
    }
  });
}

/// Notes ring cells' states before the source. With those after it, they know how fast it changes
/// them.
template <ConservationLaw Law>
void note_states_before_source(const EdgeFaces<Law>& block) {
  for (const EdgePack<Law::dimension>& edge : block.plan->edges) {
    if (edge.slopes != edge.none) {
      block.extra(edge.slopes).set(Law::dimension + 1, block.cells[0].read(WholePack{edge.offset}));
    }
  }
}

/// Sweeps, supplies the boundary faces and packs the halos. The ghost states must have arrived.
template <ConservationLaw Law>
void collide_limited_block(Context<Law>& context, LevelData<Law>& level, int own, int thread,
                           const LimitedKernel<Law>& kernel, SweepSettings<Law> settings) {
  Workspace<Law>& workspace = context.workspaces[thread];
  const Law& law = context.law;
  const EdgeFaces<Law> faces = level.edge_faces(own);
  const Halos<Law> halos(*level.store, own);
  halos.unpack_states(faces.cells[0]);
  show_boundaries(context, level, own);
  if (context.transport) {
    settings.transport = &context.transport.rule;
    settings.width = context.geometry(level.number()).width;
    show_no_slip_walls(context, level, own, settings.width);
  }
  workspace.extremes.include(
      kernel.sweep(law, faces, settings, context.account(level, own, thread), workspace.scratch));
  const LinkFactors<Law::dimension, typename Law::Real> factors(settings.link_speed,
                                                                settings.old_link_speed);
  const auto from_outside = [&](const Condition<Law>& condition, const Face& face) {
    const State<Law> g = kernel.entering(law, faces, face, condition, factors);
    return context.bodies
               ? context.bodies->entering(context, level, own, face, condition, g, factors)
               : g;
  };
  const auto measure = context.measure(level.number());
  const auto weight = [&, unit = measure.unit()](const Face& face) {
    return measure.radii ? unit * measure.area(level.store->cell_at(own, face.offset), face.link)
                         : unit;
  };
  context.closed_faces(level, own)
      .supply(law, faces, from_outside, weight, workspace.budget.inflow);
  halos.pack_crossings(faces);
}

}  // namespace vlbm::detail
