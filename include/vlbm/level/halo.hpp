// Fills what a block needs from beyond its own leaves and its own level can give.
#pragma once

#include <concepts>
#include <span>

#include "vlbm/core/mailbox.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

template <std::floating_point Real>
Cursor<Real> pack_cells(const MultiField<Real>& field, int own, std::span<const CellPair> cells,
                        Cursor<Real> parcel) {
  for (int k = 0; k < field.arrays; ++k) {
    const Real* array = field.blocks[own] + k * field.spacing;
    for (const CellPair& cell : cells) {
      parcel.put(array[cell.first]);
    }
  }
  return parcel;
}

template <std::floating_point Real>
Cursor<Real> unpack_cells(const MultiField<Real>& field, int own, std::span<const CellPair> cells,
                          int CellPair::*end, Cursor<Real> parcel) {
  for (int k = 0; k < field.arrays; ++k) {
    Real* array = field.blocks[own] + k * field.spacing;
    for (const CellPair& cell : cells) {
      array[cell.*end] = parcel.take();
    }
  }
  return parcel;
}

template <ConservationLaw Law>
Route halo_route(const LevelData<Law>& level, const HaloTransfer& halo, std::size_t length) {
  return {level.owner(halo.blocks.first), level.owner(halo.blocks.second), length};
}

template <ConservationLaw Law>
std::size_t halo_length(const HaloTransfer& halo, int probes) {
  return halo.ghosts.size() * probes + halo.arrivals.size() * Law::components;
}

/// Plans a level's transfers, once its blocks are in place.
template <ConservationLaw Law>
void connect_blocks(const Context<Law>& context, LevelData<Law>& level) {
  const Team& team = context.team;
  const int count = static_cast<int>(level.blocks.size());
  level.halos = plan_halos(team, context.grid, *level.layout, team.rank());
  level.sent_halos = transfers_by_block(level.halos, &BlockPair::first, level.first, count);
  level.received_halos = transfers_by_block(level.halos, &BlockPair::second, level.first, count);
  level.mail.plan(team, level.halos.size(), [&](int i) {
    return halo_route(level, level.halos[i], halo_length<Law>(level.halos[i], level.probes.arrays));
  });

  level.border_blocks.clear();
  level.inner_blocks.clear();
  for (int own = 0; own < count; ++own) {
    bool border = false;
    for (const int i : level.sent_halos[own]) {
      border = border || level.owner(level.halos[i].blocks.second) != team.rank();
    }
    (border ? level.border_blocks : level.inner_blocks).push_back(own);
  }
}

template <ConservationLaw Law>
void pack_halos(const LevelData<Law>& level, int own) {
  const LinkFields<Law> arriving = level.link_faces(own).entering;
  for (const int i : level.sent_halos[own]) {
    auto parcel = pack_cells(level.probes, own, level.halos[i].ghosts, {level.mail.parcel(i)});
    for (const auto& [cell, link] : level.halos[i].arrivals) {
      parcel.put(arriving[link].read(cell.first));
    }
  }
}

template <ConservationLaw Law>
void unpack_halos(const LevelData<Law>& level, int own) {
  const LinkFields<Law> arriving = level.link_faces(own).entering;
  for (const int i : level.received_halos[own]) {
    auto parcel = unpack_cells(level.probes, own, level.halos[i].ghosts, &CellPair::second,
                               {level.mail.parcel(i)});
    for (const auto& [cell, link] : level.halos[i].arrivals) {
      arriving[link].write(cell.second, parcel.template take<State<Law>>());
    }
  }
}

/// The exchange of one field's ghost cells alone, between steps.
template <ConservationLaw Law, std::floating_point Real>
void share_ghosts(const Team& team, const LevelData<Law>& level, const MultiField<Real>& field,
                  Mailbox<Real>& mail) {
  mail.plan(team, level.halos.size(), [&](int i) {
    return halo_route(level, level.halos[i], level.halos[i].ghosts.size() * field.arrays);
  });
  team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
    for (const int i : level.sent_halos[own]) {
      pack_cells(field, own, level.halos[i].ghosts, {mail.parcel(i)});
    }
  });
  mail.exchange(team);
  team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
    for (const int i : level.received_halos[own]) {
      unpack_cells(field, own, level.halos[i].ghosts, &CellPair::second, {mail.parcel(i)});
    }
  });
}

}  // namespace vlbm::detail
