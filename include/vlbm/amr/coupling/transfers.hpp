// Couples a level to the next finer one over a coarse step. Call order: reconstruct_interface after
// the coarse sweep; cross_interface for each fine block after each of its sweeps; reflux_interface
// after the last.
#pragma once

#include <algorithm>
#include <cstddef>

#include "vlbm/amr/coupling/history.hpp"
#include "vlbm/amr/coupling/interface.hpp"
#include "vlbm/amr/coupling/limited_ring.hpp"
#include "vlbm/amr/coupling/radial_faces.hpp"
#include "vlbm/amr/operators.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
[[gnu::flatten]] void pack_ring(const Context<Law>& context, const LevelData<Law>& coarse, int own,
                                const Interface<Law>& interface, int i,
                                const SweepSettings<Law> settings) {
  const Law law = context.law;
  const RingTransfer<Law::dimension>& transfer = interface.transfers[i];
  auto parcel = pack_cells(coarse.probes, own, transfer.fine_ghosts, {interface.down.parcel(i)});
  const auto put = [&parcel](const RingSample<Law>& sample) {
    parcel.put(sample.sent);
    parcel.put(sample.sent_before);
    parcel.put(sample.slopes);
  };
  if (coarse.storage == Storage::moments) {
    const EdgeFaces<Law> block = coarse.edge_faces(own);
    for (const RingFace<Law::dimension>& face : transfer.faces) {
      put(sample_ring(law, block, face, settings.link_speed, static_cast<bool>(context.source)));
    }
    return;
  }
  const LinkFaces<Law> faces = coarse.link_faces(own);
  const auto stride = coarse.layout->shape.stride;
  const double speed_ratio = settings.link_speed / settings.old_link_speed;
  for (const RingFace<Law::dimension>& face : transfer.faces) {
    const auto& next = upcoming(transfer.faces, face);
    faces.prefetch(next.link, next.coarse);
    put(sample_ring(law, faces, stride, face, has_history(interface, face), speed_ratio));
  }
}

template <int Ratio, ConservationLaw Law, Reconstruction<Law> Rule>
[[gnu::flatten]] void unpack_ring(const Law law, const Rule& rule, const LevelData<Law>& fine,
                                  int own, const Interface<Law>& interface, int i) {
  constexpr int dimension = Law::dimension;
  Cursor<typename Law::Real> parcel{interface.down.parcel(i)};
  for (int k = 0; k < fine.probes.arrays; ++k) {
    for (const CellPair& cell : interface.transfers[i].fine_ghosts) {
      fill_children<Ratio>(fine.probes.blocks[own] + k * fine.probes.spacing,
                           fine.layout->shape.stride, cell.second, parcel.take());
    }
  }
  const FluxRegister<Ratio, Law> parts(interface, i);
  for (std::ptrdiff_t face = 0; face < parts.faces; ++face) {
    const auto sent = parcel.template take<State<Law>>();
    const auto sent_before = parcel.template take<State<Law>>();
    const auto slopes = parcel.template take<Vec<State<Law>, dimension - 1>>();
    const auto entering = rule(law, sent, sent_before, slopes);
    for_each_child<Ratio>(Index<dimension>{}, 0, [&](const Index<dimension>& part, int /*offset*/) {
      parts.at(face, part).put(entering(part));
    });
  }
}

/// Collective. Fills the flux register with what the coarse level sends into the fine one.
template <int Ratio, ConservationLaw Law, Reconstruction<Law> Rule>
void reconstruct_interface(LevelStack<Law>& stack, int number, const SweepSettings<Law>& settings,
                           const Rule& rule) {
  const Context<Law>& context = stack.context;
  Interface<Law>& interface = stack.interfaces[number];
  context.team.for_each(interface.by_coarse_block.size(), [&](int own, int /*thread*/) {
    for (const int i : interface.by_coarse_block[own]) {
      pack_ring(context, stack.levels[number], own, interface, i, settings);
    }
  });
  interface.stepped = true;
  interface.down.exchange(context.team);
  context.team.for_each(interface.by_fine_block.size(), [&](int own, int /*thread*/) {
    for (const int i : interface.by_fine_block[own]) {
      unpack_ring<Ratio>(context.law, rule, stack.levels[number + 1], own, interface, i);
      weigh_entering<Ratio>(context.law, stack.levels[number + 1], own, interface, i);
    }
  });
}

/// Exchanges what left a swept fine block's outer faces for what the flux register holds for them.
/// passed_on(face, cell, leaving, entering) gives what the coarse level is to receive of that.
template <int Ratio, ConservationLaw Law>
[[gnu::flatten]] void cross_interface(const Interface<Law>& interface, int own, const auto faces,
                                      const Index<Law::dimension> stride, int substep,
                                      const auto& passed_on) {
  constexpr int dimension = Law::dimension;
  using Links = Lattice<dimension>;
  VLBM_ASSERT(substep >= 0 && substep < Ratio);
  for (const int i : interface.by_fine_block[own]) {
    const FluxRegister<Ratio, Law> parts(interface, i);
    const auto& ring = interface.transfers[i].faces;
    for (const RingFace<dimension>& face : ring) {
      const auto& next = upcoming(ring, face);
      faces.prefetch(Links::opposite(next.link), next.fine);
      Index<dimension - 1> along_face{};
      for (int t = 0; t < along_face.size; ++t) {
        along_face[t] = stride[tangential_axis(Links::axis(face.link), t)];
      }
      for_each_child<Ratio>(along_face, face.fine, [&](const auto& offsets, int cell) {
        Index<dimension> part = Index<dimension>::filled(substep);
        std::copy(offsets.begin(), offsets.end(), part.elements.begin());
        const State<Law> leaving = faces.sent(Links::opposite(face.link), cell);
        const auto entering = parts.at(&face - ring.data(), part).template take<State<Law>>();
        faces.receive(face.link, cell, entering);
        parts.at(&face - ring.data(), part).put(passed_on(face, cell, leaving, entering));
      });
    }
  }
}

template <int Ratio, ConservationLaw Law, Restriction<Law> Rule>
[[gnu::flatten]] void pack_reflux(const Rule& rule, const LevelData<Law>& fine, int own,
                                  const Interface<Law>& interface, int i) {
  const FluxRegister<Ratio, Law> parts(interface, i);
  Cursor<typename Law::Real> parcel{interface.up.parcel(i)};
  for (std::ptrdiff_t face = 0; face < parts.faces; ++face) {
    parcel.put(rule([&](const Index<Law::dimension>& part) {
      return parts.at(face, part).template take<State<Law>>();
    }));
  }
  pack_means<Ratio>(fine.probes, fine.layout->shape, own, interface.transfers[i].coarse_ghosts,
                    parcel);
}

template <ConservationLaw Law>
void unpack_reflux(const LevelData<Law>& coarse, int own, const Interface<Law>& interface, int i) {
  const RingTransfer<Law::dimension>& transfer = interface.transfers[i];
  Cursor<typename Law::Real> parcel{interface.up.parcel(i)};
  with_faces(coarse, own, [&](const auto& faces) {
    for (const RingFace<Law::dimension>& face : transfer.faces) {
      const auto& next = upcoming(transfer.faces, face);
      faces.prefetch(next.link, next.coarse);
      faces.receive(Lattice<Law::dimension>::opposite(face.link), face.coarse,
                    parcel.template take<State<Law>>());
    }
  });
  unpack_cells(coarse.probes, own, transfer.coarse_ghosts, &CellPair::first, parcel);
}

/// Collective. Gives the ring cells what left the fine level.
template <int Ratio, ConservationLaw Law, Restriction<Law> Rule>
void reflux_interface(const LevelStack<Law>& stack, int number, const Rule& rule) {
  const Team& team = stack.context.team;
  const Interface<Law>& interface = stack.interfaces[number];
  team.for_each(interface.by_fine_block.size(), [&](int own, int /*thread*/) {
    for (const int i : interface.by_fine_block[own]) {
      weigh_leaving<Ratio>(stack.levels[number + 1], own, interface, i);
      pack_reflux<Ratio>(rule, stack.levels[number + 1], own, interface, i);
    }
  });
  interface.up.exchange(team);
  team.for_each(interface.by_coarse_block.size(), [&](int own, int /*thread*/) {
    for (const int i : interface.by_coarse_block[own]) {
      unpack_reflux(stack.levels[number], own, interface, i);
    }
  });
}

}  // namespace vlbm::detail
