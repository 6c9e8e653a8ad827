// Gives a new layout its blocks, and leaves the old mesh as it is. Blocks that stay share their
// memory with it, and those that change owner travel whole. New leaves are for the caller to fill.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <iterator>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/engine/mesh_data.hpp"

namespace vlbm::detail {

/// Gives the blocks that change owner, as (old, new) indices, with this rank at one end.
template <int D>
List<BlockPair> migrants(const LevelLayout<D>& old, const LevelLayout<D>& next, int rank) {
  List<BlockPair> moves;
  for (const bool leaving : {true, false}) {
    const LevelLayout<D>& here = leaving ? old : next;
    const LevelLayout<D>& there = leaving ? next : old;
    for (int own = here.first_of(rank), end = here.first_of(rank + 1); own < end; ++own) {
      const int other = there.find(here.blocks[own].key);
      if (other >= 0 && there.blocks[other].owner != rank) {
        moves.push_back(leaving ? BlockPair{own, other} : BlockPair{other, own});
      }
    }
  }
  return moves;
}

/// Shares the old blocks' memory, and their plans where those still hold, and borrows the rest.
template <int D, std::floating_point Real>
void assign_blocks(const LevelBlocks<D, Real>& old, const LevelLayout<D>& layout, int rank,
                   LevelBlocks<D, Real>& level) {
  level.layout = &layout;
  level.pool = old.pool;
  level.starts = old.starts;
  level.phase = old.phase;
  level.first = layout.first_of(rank);
  level.blocks.clear();
  level.blocks.resize(layout.first_of(rank + 1) - level.first);
  std::size_t missing = level.blocks.size();
  for (int own = 0; own < std::ssize(old.blocks); ++own) {
    const auto& before = old.layout->blocks[old.first + own];
    const int successor = layout.find(before.key);
    if (successor >= 0 && layout.blocks[successor].owner == rank) {
      --missing;
      StoredBlock<Real>& block = level.blocks[successor - level.first];
      block.data = old.blocks[own].data;
      if (layout.blocks[successor].leaves == before.leaves) {
        block.plan = old.blocks[own].plan;
      }
    }
  }
  level.pool->reserve(missing);
  level.probes = {{}, old.probes.arrays, old.probes.spacing};
  const std::size_t probes_start =
      level.pool->length() - level.probes.arrays * level.probes.spacing;
  for (StoredBlock<Real>& block : level.blocks) {
    block.data = block.data ? block.data : borrow(level.pool);
    level.probes.blocks.push_back(block.data.get() + probes_start);
  }
}

/// This is collective.
template <int D, std::floating_point Real>
void redistribute(const Team& team, const MeshData<D, Real>& old, Layout<D> layout,
                  Mailbox<Real>& mail, MeshData<D, Real>& mesh) {
  const int rank = team.rank();
  mesh.layout = std::move(layout);

  for (const LevelBlocks<D, Real>& from : old.levels) {
    LevelBlocks<D, Real>& to = mesh.levels[from.number()];
    const std::size_t length = from.pool->length();
    List<BlockPair> moves;
    team.together([&] {
      assign_blocks(from, mesh.layout[from.number()], rank, to);
      moves = migrants(*from.layout, *to.layout, rank);
      mail.plan(team, moves.size(), [&](int i) {
        return Route{from.owner(moves[i].first), to.owner(moves[i].second), length};
      });
    });
    team.for_each(moves.size(), [&](int i, int /*thread*/) {
      if (from.owner(moves[i].first) == rank) {
        std::copy_n(from.data(moves[i].first - from.first), length, mail.parcel(i));
      }
    });
    mail.exchange(team);
    team.for_each(moves.size(), [&](int i, int /*thread*/) {
      if (to.owner(moves[i].second) == rank) {
        std::copy_n(mail.parcel(i), length, to.data(moves[i].second - to.first));
      }
    });
  }
}

}  // namespace vlbm::detail
