// Ghost cells across levels: a covered cell holds the mean of its children, and the children of a
// coarse leaf hold its value.
#pragma once

#include <concepts>
#include <span>
#include <vector>

#include "vlbm/amr/level_stack.hpp"
#include "vlbm/amr/merge.hpp"
#include "vlbm/level/halo.hpp"

namespace vlbm::detail {

template <int Ratio, int D, std::floating_point Real>
Cursor<Real> pack_means(const MultiField<Real>& fine, const BlockShape<D> shape, int own,
                        std::span<const CellPair> cells, Cursor<Real> parcel) {
  for (int k = 0; k < fine.arrays; ++k) {
    const Real* array = fine.blocks[own] + k * fine.spacing;
    for (const CellPair& cell : cells) {
      parcel.put(merge<D, Ratio>([&](const Index<D>& child) {
        return array[cell.second + distance(shape.stride, child)];
      }));
    }
  }
  return parcel;
}

/// Visits the offsets of a cell's children, from that of the first.
template <int Ratio, int D, std::invocable<Index<D>, int> Visit>
VLBM_INLINE void for_each_child(const Index<D>& stride, int first, const Visit& visit) {
  constexpr int children = power(Ratio, D);
  VLBM_UNROLL
  for (int number = 0; number < children; ++number) {
    Index<D> child{};
    VLBM_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      child[axis] = number / power(Ratio, axis) % Ratio;
    }
    visit(child, first + distance(stride, child));
  }
}

template <int Ratio, int D, std::floating_point Real>
void fill_children(Real* array, const Index<D>& stride, int first, Real value) {
  for_each_child<Ratio>(stride, first,
                        [&](const Index<D>& /*child*/, int offset) { array[offset] = value; });
}

template <ConservationLaw Law>
Route route_down(const MeshData<Law>& mesh, int coarse, BlockPair blocks, std::size_t length) {
  return {mesh.levels[coarse].owner(blocks.first), mesh.levels[coarse + 1].owner(blocks.second),
          length};
}

inline Route reversed(const Route& route) { return {route.to_rank, route.from_rank, route.length}; }

/// Between steps: gives each level's field the ghost cells that come from its own and finer leaves.
template <int Ratio, ConservationLaw Law, std::floating_point Real>
void share_all_ghosts(LevelStack<Law>& stack, const std::vector<MultiField<Real>>& fields) {
  const Team& team = stack.context.team;
  Mailbox<Real>& mail = stack.spare_mail;
  for (int number = 0; number < stack.depth(); ++number) {
    share_ghosts(team, stack.levels[number], fields[number], mail);
  }
  for (int number = 0; number + 1 < stack.depth(); ++number) {
    const Interface<Law>& interface = stack.interfaces[number];
    const auto& transfers = interface.transfers;
    team.together([&] {
      mail.plan(team, transfers.size(), [&](int i) {
        return reversed(route_down(stack, number, transfers[i].blocks,
                                   transfers[i].coarse_ghosts.size() * fields[number].arrays));
      });
    });
    team.for_each(interface.by_fine_block.size(), [&](int own, int /*thread*/) {
      for (const int i : interface.by_fine_block[own]) {
        pack_means<Ratio>(fields[number + 1], stack.layout[number + 1].shape, own,
                          transfers[i].coarse_ghosts, {mail.parcel(i)});
      }
    });
    mail.exchange(team);
    team.for_each(interface.by_coarse_block.size(), [&](int own, int /*thread*/) {
      for (const int i : interface.by_coarse_block[own]) {
        unpack_cells(fields[number], own, transfers[i].coarse_ghosts, &CellPair::first,
                     {mail.parcel(i)});
      }
    });
  }
}

/// After probes have changed other than by a step.
template <int Ratio, ConservationLaw Law>
void share_probes(LevelStack<Law>& stack) {
  if (stack.context.kernel.probes == 0) {
    return;
  }
  std::vector<MultiField<typename Law::Real>> fields;
  for (const LevelData<Law>& level : stack.levels) {
    fields.push_back(level.probes);
  }
  share_all_ghosts<Ratio>(stack, fields);
}

}  // namespace vlbm::detail
