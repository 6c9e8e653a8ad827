// The limited collision at a level's edge. A ring cell knows its own slopes and how fast it
// changes, so it needs neither its neighbours' populations nor a history, and a new one is as good
// as any.
#pragma once

#include <algorithm>

#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/lattice/moments/links.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/schemes/coupling/ring.hpp"

namespace vlbm::detail {

/// Plans the packs of a level of the next mesh, once its interfaces are planned.
template <ConservationLaw Law>
void plan_packs(Context<Law>& context, int number) {
  const auto& mesh = context.engine.next();
  constexpr int dimension = Law::dimension;
  constexpr auto level_edge = &EdgePack<dimension>::level_edge;
  LevelData<Law>& level = context.next_levels[number];
  context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
    auto& packs = level.blocks[own].packs = {level.plan(own), level.layout->shape,
                                             level.layout->blocks[level.first + own].corner,
                                             context.grid, static_cast<bool>(context.transport)};
    const auto for_each_face = [&](const auto& interface, const auto& by_block, const auto& visit) {
      for (const int i : by_block[own]) {
        std::for_each(interface.transfers[i].faces.begin(), interface.transfers[i].faces.end(),
                      visit);
      }
    };
    if (context.gravity) {
      packs.first_work = packs.add_extra_for_each_edge();
    }
    if (level.radii) {
      packs.first_radial = packs.add_extra_for_each_edge();
    }
    if (number + 1 < context.grid.levels) {
      const auto& finer = mesh.interfaces[number];
      for_each_face(finer, finer.by_coarse_block, [&](const RingFace<dimension>& face) {
        packs.mark(level_edge, face.coarse, face.link, true);
        packs.keep_slopes_of(face.coarse);
      });
    }
    if (number > 0) {
      const auto& coarser = mesh.interfaces[number - 1];
      for_each_face(coarser, coarser.by_fine_block, [&](const RingFace<dimension>& face) {
        for_each_fine_cell(face, level.layout->shape.stride, context.grid.ratio,
                           [&](int cell, const Index<2>& /*part*/) {
                             packs.mark(level_edge, cell, Lattice<dimension>::opposite(face.link),
                                        true);
                           });
      });
    }
  });
  context.team.attempt([&] {
    std::size_t room = 0;
    level.store->room_starts.clear();
    for (Block<Law>& block : level.blocks) {
      level.store->room_starts.push_back(room);
      room += EdgeFaces<Law>::room_for(block.packs);
    }
    level.store->room.fit(room);
  });
}

/// Samples a face of a swept block, whose edge packs still have the states that they collided with.
template <ConservationLaw Law>
VLBM_INLINE RingSample<Law> sample_ring_face(const Law& law, const EdgeFaces<Law>& block,
                                             const RingFace<Law::dimension>& face,
                                             double link_speed, bool with_source) {
  constexpr int dimension = Law::dimension;
  using Real = typename Law::Real;
  using Links = Lattice<dimension>;
  const int normal = Links::axis(face.link);
  const PackedStates<Law> kept = block.extra(block.edge_at(face.coarse).slopes);
  const int lane = block.lane_of(face.coarse);
  const State<Law> w = block.cells[0].read(face.coarse);
  Linearisation<Law, Real> linearised;
  linearised.centre_on(law, w);
  const auto response = [&](const State<Law>& b) {
    return linearised.to_conserved(link_response<Law>(
        linearised, b, face.link, Real(LinkFactors<dimension, Real>::full_weight),
        Real(flux_weight(link_speed))));
  };

  State<Law> half_step = kept[dimension].read(lane);
  if (with_source) {
    half_step += linearised.to_basis(w - kept[dimension + 1].read(lane));
  }
  const State<Law> g = block.sent(face.link, face.coarse);
  RingSample<Law> sample{g, g - response(2 * half_step), {}};
  for (int i = 0; i < sample.slopes.size; ++i) {
    sample.slopes[i] = response(2 * kept[tangential_axis(normal, i)].read(lane));
  }
  return sample;
}

}  // namespace vlbm::detail
