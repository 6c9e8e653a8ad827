// Couples a level to the next finer one over a coarse step. Call order: send_down after the coarse
// sweep; serve_ring for each fine block after each of its sweeps; send_up after the last.
#pragma once

#include <bit>
#include <limits>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/level_ghosts.hpp"
#include "vlbm/amr/reconstruct.hpp"
#include "vlbm/amr/reflux.hpp"

namespace vlbm::detail {

/// Plans the transfers between a level and the next, once the blocks of both are in place.
template <ConservationLaw Law>
void connect_levels(Hierarchy<Law>& hierarchy, int number) {
  const Team& team = hierarchy.context.team;
  const Level<Law>& coarse = hierarchy.levels[number];
  const Level<Law>& fine = hierarchy.levels[number + 1];
  Coupling<Law>& coupling = hierarchy.couplings[number];
  auto& transfers = coupling.transfers;
  transfers = plan_rings(team, hierarchy.context.grid, *coarse.layout, *fine.layout, team.rank());
  coupling.by_coarse_block = transfers_by_block(transfers, &BlockPair::first, coarse.first,
                                                static_cast<int>(coarse.blocks.size()));
  coupling.by_fine_block = transfers_by_block(transfers, &BlockPair::second, fine.first,
                                              static_cast<int>(fine.blocks.size()));
  const int probes = coarse.probes.arrays;
  coupling.down.plan(team, transfers.size(), [&](int i) {
    return route_down(hierarchy, number, transfers[i].blocks,
                      transfers[i].faces.size() * Law::components * (1 + Law::dimension) +
                          transfers[i].fine_ghosts.size() * probes);
  });
  coupling.up.plan(team, transfers.size(), [&](int i) {
    return reversed(route_down(
        hierarchy, number, transfers[i].blocks,
        transfers[i].faces.size() * Law::components + transfers[i].coarse_ghosts.size() * probes));
  });
}

/// What a ring cell sent a step earlier is still in the other slot of its face, since no leaf lies
/// beyond to overwrite it. NaN marks a new ring cell.
template <ConservationLaw Law>
VLBM_INLINE State<Law> previous_population(const LinkFields<Law>& arriving,
                                           const LinkFields<Law>& sent,
                                           const RingFace<Law::dimension>& face,
                                           double speed_ratio) {
  using Links = Lattice<Law::dimension>;
  const State<Law> g = sent[face.link].read(face.coarse);
  const State<Law> g_old = arriving[Links::opposite(face.link)].read(face.coarse);
  // After a leap of the link speed, the correction below would magnify f - f_eq.
  if (is_nan(g_old[0]) || speed_ratio > 2) {
    return g;
  }
  if (speed_ratio == 1) {
    return g_old;
  }
  // The flux part of f scales with 1 / c. Left in, a change of c would disturb a uniform flow.
  const State<Law> flux_part = 0.5 * (g - sent[Links::opposite(face.link)].read(face.coarse));
  return g_old + (1 - speed_ratio) * flux_part;
}

/// The slope along an axis, from read(sign), with a wall's mirror image for a missing side.
template <IsVec Value, std::invocable<int> Read, std::invocable Mirrored>
VLBM_INLINE Value slope_between(const Value& centre, Neighbour below, Neighbour above,
                                const Read& read, const Mirrored& mirrored) {
  if (below == Neighbour::none || above == Neighbour::none) {
    return {};
  }
  return minmod_slope(below == Neighbour::leaf ? read(-1) : mirrored(), centre,
                      above == Neighbour::leaf ? read(1) : mirrored());
}

/// The i-th axis that runs along a face.
constexpr int tangential_axis(int normal_axis, int i) { return i < normal_axis ? i : i + 1; }

template <int Ratio, ConservationLaw Law>
[[gnu::flatten]] void pack_ring(const Law law, const Level<Law>& coarse, int own,
                                const RingTransfer<Law::dimension>& transfer, double speed_ratio,
                                Cursor<typename Law::Real> parcel) {
  using Links = Lattice<Law::dimension>;
  const LinkFields<Law> arriving = coarse.arriving(own);
  const LinkFields<Law> sent = coarse.sent(own);
  const auto stride = coarse.layout->shape.stride;
  parcel = pack_cells(coarse.probes, own, transfer.fine_ghosts, parcel);
  for (const RingFace<Law::dimension>& face : transfer.faces) {
    const auto& next = upcoming(transfer.faces, face);
    sent[next.link].prefetch(next.coarse);
    arriving[Links::opposite(next.link)].prefetch(next.coarse);
    const State<Law> g = sent[face.link].read(face.coarse);
    Vec<State<Law>, Law::dimension - 1> slopes;
    for (int i = 0; i < slopes.size; ++i) {
      const int axis = tangential_axis(Links::axis(face.link), i);
      slopes[i] = slope_between(
          g, face.neighbours[Links::link(axis, -1)], face.neighbours[Links::link(axis, 1)],
          [&](int sign) { return sent[face.link].read(face.coarse + sign * stride[axis]); },
          [&] { return law.mirror(g, axis); });
    }
    const auto profile =
        reconstruct<Ratio>(law, g, previous_population(arriving, sent, face, speed_ratio), slopes);
    parcel.put(profile.mean);
    parcel.put(profile.slopes);
  }
}

/// speed_ratio is the link speed of this step over that of the last.
template <int Ratio, ConservationLaw Law>
void send_down(const Hierarchy<Law>& hierarchy, int number, double speed_ratio) {
  const Team& team = hierarchy.context.team;
  const Coupling<Law>& coupling = hierarchy.couplings[number];
  const Level<Law>& fine = hierarchy.levels[number + 1];
  team.for_each(coupling.by_coarse_block.size(), [&](int own, int /*thread*/) {
    for (const int i : coupling.by_coarse_block[own]) {
      pack_ring<Ratio>(hierarchy.context.law, hierarchy.levels[number], own, coupling.transfers[i],
                       speed_ratio, {coupling.down.parcel(i)});
    }
  });
  coupling.down.exchange(team);
  team.for_each(coupling.by_fine_block.size(), [&](int own, int /*thread*/) {
    for (const int i : coupling.by_fine_block[own]) {
      Cursor<typename Law::Real> parcel{coupling.down.parcel(i)};
      for (int k = 0; k < fine.probes.arrays; ++k) {
        for (const CellPair& cell : coupling.transfers[i].fine_ghosts) {
          fill_children<Ratio>(fine.probes.blocks[own] + k * fine.probes.spacing,
                               fine.layout->shape.stride, cell.second, parcel.take());
        }
      }
    }
  });
}

/// Feeds a fine block's outer faces, and sums what left through them in the parcel that will go up.
template <int Ratio, ConservationLaw Law>
[[gnu::flatten]] void serve_ring(const Coupling<Law>& coupling, const Level<Law>& fine, int own,
                                 int substep) {
  constexpr int dimension = Law::dimension;
  using Links = Lattice<dimension>;
  using Parcel = Cursor<typename Law::Real>;
  using Sum = Reflux<Law, Ratio>;
  const LinkFields<Law> arriving = fine.arriving(own);
  const LinkFields<Law> sent = fine.sent(own);
  for (const int i : coupling.by_fine_block[own]) {
    const RingTransfer<dimension>& transfer = coupling.transfers[i];
    Parcel down{coupling.down.parcel(i) + transfer.fine_ghosts.size() * fine.probes.arrays};
    Parcel up{coupling.up.parcel(i)};
    for (const RingFace<dimension>& face : transfer.faces) {
      const auto& next = upcoming(transfer.faces, face);
      arriving[next.link].prefetch(next.fine);
      sent[Links::opposite(next.link)].prefetch(next.fine);
      Index<dimension - 1> stride{};
      for (int t = 0; t < stride.size; ++t) {
        stride[t] = fine.layout->shape.stride[tangential_axis(Links::axis(face.link), t)];
      }
      const Profile<State<Law>, dimension, Ratio> profile{
          down.template take<State<Law>>(), down.template take<Vec<State<Law>, dimension>>()};
      for_each_child<Ratio>(stride, face.fine, [&](const auto& offsets, int offset) {
        Index<dimension> part = Index<dimension>::filled(substep);
        std::copy(offsets.begin(), offsets.end(), part.elements.begin());
        arriving[face.link].write(offset, profile(part));
      });

      Sum sum = substep == 0 ? Sum{} : std::bit_cast<Sum>(Parcel{up}.template take<State<Law>>());
      sum.add([&](const Index<dimension - 1>& offsets) {
        return sent[Links::opposite(face.link)].read(face.fine + distance(stride, offsets));
      });
      up.put(substep + 1 == Ratio ? sum.mean() : std::bit_cast<State<Law>>(sum));
    }
    if (substep + 1 == Ratio) {
      pack_means<Ratio>(fine.probes, fine.layout->shape, own, transfer.coarse_ghosts, up);
    }
  }
}

template <ConservationLaw Law>
void send_up(const Hierarchy<Law>& hierarchy, int number) {
  const Team& team = hierarchy.context.team;
  const Coupling<Law>& coupling = hierarchy.couplings[number];
  const Level<Law>& coarse = hierarchy.levels[number];
  coupling.up.exchange(team);
  team.for_each(coupling.by_coarse_block.size(), [&](int own, int /*thread*/) {
    const LinkFields<Law> entering = coarse.arriving(own).reversed();
    for (const int i : coupling.by_coarse_block[own]) {
      Cursor<typename Law::Real> parcel{coupling.up.parcel(i)};
      for (const RingFace<Law::dimension>& face : coupling.transfers[i].faces) {
        const auto& next = upcoming(coupling.transfers[i].faces, face);
        entering[next.link].prefetch(next.coarse);
        entering[face.link].write(face.coarse, parcel.template take<State<Law>>());
      }
      unpack_cells(coarse.probes, own, coupling.transfers[i].coarse_ghosts, &CellPair::first,
                   parcel);
    }
  });
}

/// Marks the ring faces that were none under the cover `before` as having no history.
template <ConservationLaw Law>
void mark_new_ring_faces(const Hierarchy<Law>& hierarchy, int number,
                         const Region<Law::dimension>& before) {
  const Coupling<Law>& coupling = hierarchy.couplings[number];
  const Level<Law>& coarse = hierarchy.levels[number];
  hierarchy.context.team.for_each(coupling.by_coarse_block.size(), [&](int own, int /*thread*/) {
    const LinkFields<Law> sent = coarse.sent(own);
    for (const int i : coupling.by_coarse_block[own]) {
      for (const RingFace<Law::dimension>& face : coupling.transfers[i].faces) {
        const auto cell = coarse.layout->cell_at(coarse.first + own, face.coarse);
        const auto faced =
            hierarchy.context.grid.wrapped(number, cell + Lattice<Law::dimension>::step(face.link));
        if (!before.contains(faced) || before.contains(cell)) {
          sent[face.link].write(
              face.coarse,
              State<Law>::filled(std::numeric_limits<typename Law::Real>::quiet_NaN()));
        }
      }
    }
  });
}

}  // namespace vlbm::detail
