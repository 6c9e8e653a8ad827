// Fills what a block needs from beyond its own leaves, as far as its own level can give it.
// Ghost cells are ghost_width deep, which is at least two, and include the corners.
#pragma once

#include <concepts>
#include <cstddef>
#include <limits>
#include <span>

#include "vlbm/core/language/function_ref.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/engine/level_blocks.hpp"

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

/// Plans a level's transfers, once its blocks are in place.
template <int D, std::floating_point Real>
void connect_blocks(const Team& team, const Grid<D>& grid, LevelBlocks<D, Real>& level) {
  const int count = static_cast<int>(level.blocks.size());
  level.halos = plan_halos(team, grid, *level.layout, team.rank());
  level.sent_halos = transfers_by_block(level.halos, &BlockPair::first, level.first, count);
  level.received_halos = transfers_by_block(level.halos, &BlockPair::second, level.first, count);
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

/// Gives a mailbox one parcel for each of a level's halos.
template <int D, std::floating_point Real>
void plan_halo_mail(const Team& team, const LevelBlocks<D, Real>& level, Mailbox<Real>& mail,
                    FunctionRef<std::size_t(const HaloTransfer&)> length) {
  mail.plan(team, level.halos.size(), [&](int i) {
    const HaloTransfer& halo = level.halos[i];
    return Route{level.owner(halo.blocks.first), level.owner(halo.blocks.second), length(halo)};
  });
}

/// Calls sweep(own, thread), which fills the level's mail, for each block. That mail travels while
/// the inner blocks are swept. This is collective.
template <int D, std::floating_point Real>
void sweep_and_exchange(const Team& team, const LevelBlocks<D, Real>& level, Threads::Work sweep) {
  const auto sweep_all = [&](const List<int>& blocks) {
    team.for_each(blocks.size(), [&](int item, int thread) { sweep(blocks[item], thread); });
  };
  sweep_all(level.border_blocks);
  level.mail.post(team);
  sweep_all(level.inner_blocks);
  level.mail.wait(team);
}

/// Exchanges the ghost cells of one field. This is collective.
template <int D, std::floating_point Real>
void share_ghosts(const Team& team, const LevelBlocks<D, Real>& level,
                  const MultiField<Real>& field, Mailbox<Real>& mail) {
  team.together([&] {
    plan_halo_mail(team, level, mail,
                   [&](const HaloTransfer& halo) { return halo.ghosts.size() * field.arrays; });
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

/// Marks solids as missing, by NaN, and reflects ghost cells at the domain's sides. It comes after
/// all other ghost cells are filled.
template <std::floating_point Real>
void close_ghosts(const BlockPlan& plan, const MultiField<Real>& field, int own) {
  for (int k = 0; k < field.arrays; ++k) {
    Real* const array = field.blocks[own] + k * field.spacing;
    for (const int offset : plan.solid_ghosts) {
      array[offset] = std::numeric_limits<Real>::quiet_NaN();
    }
    for (const Reflection& reflection : plan.reflections) {
      array[reflection.to] = array[reflection.from];
    }
  }
}

}  // namespace vlbm::detail
