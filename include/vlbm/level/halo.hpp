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

/// Plans a level's transfers, once its blocks are in place.
template <ConservationLaw Law>
void connect_blocks(const Context<Law>& context, LevelData<Law>& level) {
  const Team& team = context.team;
  const int count = static_cast<int>(level.blocks.size());
  level.halos = plan_halos(team, context.grid, *level.layout, team.rank());
  level.sent_halos = transfers_by_block(level.halos, &BlockPair::first, level.first, count);
  level.received_halos = transfers_by_block(level.halos, &BlockPair::second, level.first, count);
  const bool bgk = level.storage == Storage::populations;
  const auto route = [&](int i) {
    const HaloTransfer& halo = level.halos[i];
    const std::size_t states = halo.arrivals.size() + (bgk ? halo.sideways.size() : 0);
    return halo_route(level, halo,
                      halo.ghosts.size() * level.probes.arrays + states * Law::components);
  };
  level.mail.plan(team, level.halos.size(), route);
  level.ghost_mail.plan(team, bgk ? 0 : level.halos.size(), route);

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

/// The exchange of one field's ghost cells alone, between steps.
template <ConservationLaw Law, std::floating_point Real>
void share_ghosts(const Team& team, const LevelData<Law>& level, const MultiField<Real>& field,
                  Mailbox<Real>& mail) {
  team.together([&] {
    mail.plan(team, level.halos.size(), [&](int i) {
      return halo_route(level, level.halos[i], level.halos[i].ghosts.size() * field.arrays);
    });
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
