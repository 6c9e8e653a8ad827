// Gives a new layout its blocks, and leaves the old mesh as it is. Blocks that stay share their
// memory with it, and those that change owner travel whole. New leaves are for the caller to fill.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "vlbm/amr/coupling/interface.hpp"
#include "vlbm/amr/coupling/limited_ring.hpp"
#include "vlbm/amr/level_stack.hpp"
#include "vlbm/level/halo.hpp"
#include "vlbm/level/limited/potential_field.hpp"

namespace vlbm::detail {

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

/// Shares the old blocks' memory, and their plans where those still hold, and borrows the rest.
template <ConservationLaw Law>
void assign_blocks(const LevelData<Law>& old, const LevelLayout<Law::dimension>& layout, int rank,
                   LevelData<Law>& level) {
  level.layout = &layout;
  level.pool = old.pool;
  level.storage = old.storage;
  level.parity = old.parity;
  level.radii = old.radii;
  level.first = layout.first_of(rank);
  level.blocks.assign(layout.first_of(rank + 1) - level.first, {});
  std::size_t missing = level.blocks.size();
  for (int own = 0; own < std::ssize(old.blocks); ++own) {
    const auto& before = old.layout->blocks[old.first + own];
    const int successor = layout.find(before.key);
    if (successor >= 0 && layout.blocks[successor].owner == rank) {
      --missing;
      Block<Law>& block = level.blocks[successor - level.first];
      block.data = old.blocks[own].data;
      if (layout.blocks[successor].leaves == before.leaves) {
        block.plan = old.blocks[own].plan;
        block.potential = old.blocks[own].potential;
        block.weights = old.blocks[own].weights;
      }
    }
  }
  level.pool->reserve(missing);
  level.probes = {{}, old.probes.arrays, old.probes.spacing};
  const std::size_t probes_start =
      level.pool->length() - level.probes.arrays * level.probes.spacing;
  for (Block<Law>& block : level.blocks) {
    block.data = block.data ? block.data : borrow(level.pool);
    level.probes.blocks.push_back(block.data.get() + probes_start);
  }
}

/// Collective.
template <ConservationLaw Law>
void redistribute(const Team& team, const MeshData<Law>& old, Layout<Law::dimension> layout,
                  Mailbox<typename Law::Real>& mail, MeshData<Law>& mesh) {
  const int rank = team.rank();
  mesh.layout = std::move(layout);
  mesh.levels.resize(old.levels.size());
  mesh.interfaces.resize(old.interfaces.size());
  for (const LevelData<Law>& from : old.levels) {
    LevelData<Law>& to = mesh.levels[from.number()];
    const std::size_t length = from.pool->length();
    std::vector<BlockPair> moves;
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

/// Gives a block its weights, if it needs any.
template <ConservationLaw Law>
void weigh_leaves(const Context<Law>& context, LevelData<Law>& level, int own) {
  const auto measure = context.measure(level.number());
  if (!measure.radii && (level.plan(own).cut.empty() || !context.source)) {
    return;
  }
  std::vector<typename Law::Real> weights(level.layout->shape.length);
  for (const auto& box : level.layout->blocks[level.first + own].leaves) {
    for_each_index(box, [&](const Index<Law::dimension>& cell) {
      weights[level.layout->offset(level.first + own, cell)] =
          static_cast<typename Law::Real>(measure.weight(cell));
    });
  }
  level.blocks[own].weights = std::make_shared<decltype(weights)>(std::move(weights));
}

/// Collective. Plans all that the steps on a nested mesh need. No ring face has a history.
template <ConservationLaw Law>
void connect(const Context<Law>& context, MeshData<Law>& mesh) {
  for (LevelData<Law>& level : mesh.levels) {
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      if (auto& plan = level.blocks[own].plan; !plan) {
        plan =
            std::make_shared<BlockPlan>(plan_block(context.grid, *level.layout, level.first + own));
        if (context.gravity) {
          sample_potential(context, level, own);
        }
        weigh_leaves(context, level, own);
      }
    });
    context.team.attempt([&] { connect_blocks(context, level); });
  }
  if (context.bodies) {
    context.team.attempt([&] { context.bodies->connect(context.team, mesh.levels.back()); });
  }
  for (int number = 0; number + 1 < context.grid.levels; ++number) {
    context.team.attempt([&] { connect_levels(context, mesh, number); });
  }
  for (int number = 0; number < context.grid.levels && mesh.storage() == Storage::moments;
       ++number) {
    plan_packs(context, mesh, number);
  }
  context.team.agree();
}

}  // namespace vlbm::detail
