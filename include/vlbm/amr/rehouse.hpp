// Moves a hierarchy to a new layout: blocks that stay keep their memory, and travel whole if their
// owner changes. Leaves that are new are left for the caller to fill.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/ring.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/level/halo.hpp"

namespace vlbm::detail {

inline void require_memory(double bytes, double cells) {
  const double installed = installed_bytes();
  require(
      bytes <= installed,
      "a mesh of {:.3g} cells needs {:.3g} GB on each rank, but this machine has {:.3g} GB: use "
      "fewer cells or levels, larger blocks, or more ranks",
      cells, bytes / 1e9, installed / 1e9);
}

/// Collective. Refuses a mesh that cannot fit in memory before anything large is made.
template <ConservationLaw Law>
Layout<Law::dimension> lay_out(const Hierarchy<Law>& hierarchy,
                               const Cover<Law::dimension>& cover) {
  const auto& grid = hierarchy.context.grid;
  const Team& team = hierarchy.context.team;
  const auto block_bytes = [&](int level) {
    return static_cast<double>(hierarchy.levels[level].pool.length() * sizeof(typename Law::Real));
  };
  Layout<Law::dimension> layout(grid.levels);
  double cells = 0;
  double least_bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    layout[level] = leaves_of(grid, cover, level, hierarchy.layout[level].shape);
    for (const auto& box : layout[level].leaves) {
      cells += volume(box.extent());
      least_bytes += volume(box.extent()) / volume(layout[level].shape.cells) * block_bytes(level);
    }
  }
  team.attempt([&] { require_memory(least_bytes / team.ranks(), cells); });
  team.for_each(grid.levels,
                [&](int level, int /*thread*/) { make_blocks(layout[level], team.ranks()); });
  double bytes = 0;
  for (int level = 0; level < grid.levels; ++level) {
    bytes += static_cast<double>(layout[level].blocks.size()) * block_bytes(level);
  }
  team.attempt([&] { require_memory(bytes / team.ranks(), cells); });
  team.agree();
  return layout;
}

/// The blocks that change owner, as (old, new) indices, with this rank at one end.
template <int D>
std::vector<BlockPair> migrants(const LevelLayout<D>& old, const LevelLayout<D>& next, int rank) {
  std::vector<BlockPair> moves;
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

/// Hands the old blocks' memory, and their plans where those still hold, to the new layout's.
template <ConservationLaw Law>
void replace_blocks(Level<Law>& level, const LevelLayout<Law::dimension>& next, int rank) {
  const auto& old = *level.layout;
  const int first = next.first_of(rank);
  std::vector<Block<Law>> blocks(next.first_of(rank + 1) - first);
  std::size_t missing = blocks.size();
  for (int own = 0; own < std::ssize(level.blocks); ++own) {
    const auto& before = old.blocks[level.first + own];
    const int successor = next.find(before.key);
    if (successor < 0 || next.blocks[successor].owner != rank) {
      level.pool.give_back(level.blocks[own].data);
      continue;
    }
    --missing;
    blocks[successor - first].data = level.blocks[own].data;
    if (next.blocks[successor].leaves == before.leaves) {
      blocks[successor - first].plan = std::move(level.blocks[own].plan);
    }
  }
  level.pool.reserve(missing);
  level.probes.blocks.clear();
  for (Block<Law>& block : blocks) {
    block.data = block.data != nullptr ? block.data : level.pool.take();
    level.probes.blocks.push_back(block.data + population_arrays<Law> * level.probes.spacing);
  }
  level.blocks = std::move(blocks);
  level.first = first;
  level.layout = &next;
}

template <ConservationLaw Law>
void rehouse(Hierarchy<Law>& hierarchy, Layout<Law::dimension> next) {
  const Team& team = hierarchy.context.team;
  const int rank = team.rank();
  auto& mail = hierarchy.spare_mail;
  for (Level<Law>& level : hierarchy.levels) {
    const auto& old = hierarchy.layout[level.number()];
    const auto& target = next[level.number()];
    const std::size_t length = level.pool.length();
    const std::vector<BlockPair> moves = migrants(old, target, rank);
    mail.plan(team, moves.size(), [&](int i) {
      return Route{old.blocks[moves[i].first].owner, target.blocks[moves[i].second].owner, length};
    });
    team.for_each(moves.size(), [&](int i, int /*thread*/) {
      if (old.blocks[moves[i].first].owner == rank) {
        std::copy_n(level.blocks[moves[i].first - level.first].data, length, mail.parcel(i));
      }
    });
    mail.exchange(team);
    team.attempt([&] { replace_blocks(level, target, rank); });
    team.for_each(moves.size(), [&](int i, int /*thread*/) {
      if (target.blocks[moves[i].second].owner == rank) {
        std::copy_n(mail.parcel(i), length, level.blocks[moves[i].second - level.first].data);
      }
    });
    team.agree();
  }
  hierarchy.layout = std::move(next);
}

/// Plans all that the steps on a nested layout need. `before` is the cover of the last step.
template <ConservationLaw Law>
void connect(Hierarchy<Law>& hierarchy, const Cover<Law::dimension>& before) {
  const Context<Law>& context = hierarchy.context;
  for (Level<Law>& level : hierarchy.levels) {
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      if (BlockPlan& plan = level.blocks[own].plan; plan.leaves.empty()) {
        plan = plan_block(context.grid, *level.layout, level.first + own);
      }
    });
    connect_blocks(context, level);
  }
  for (int number = 0; number + 1 < context.grid.levels; ++number) {
    connect_levels(hierarchy, number);
    mark_new_ring_faces(hierarchy, number, before[number]);
  }
  context.team.agree();
}

}  // namespace vlbm::detail
