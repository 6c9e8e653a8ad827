// Takes a run to a new mesh. That is built beside the old one, which stays whole until the commit.
#pragma once

#include <utility>
#include <vector>

#include "vlbm/amr/coupling/history.hpp"
#include "vlbm/amr/regrid/convert.hpp"
#include "vlbm/amr/regrid/lay_out.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
void release_blocks(MeshData<Law>& mesh) {
  for (LevelData<Law>& level : mesh.levels) {
    level.blocks.clear();
  }
}

/// The one point at which a run changes its mesh. It cannot fail.
template <ConservationLaw Law>
void commit_next_mesh(LevelStack<Law>& stack) noexcept {
  std::swap<MeshData<Law>>(stack, stack.next_mesh);
  release_blocks(stack.next_mesh);
}

/// Collective. Gives a run a nested mesh whose new leaves hold nothing yet.
template <ConservationLaw Law>
void build_mesh(LevelStack<Law>& stack, const RefinedCells<Law::dimension>& refined_cells) {
  redistribute<Law>(stack.context.team, stack, lay_out(stack, refined_cells), stack.spare_mail,
                    stack.next_mesh);
  connect(stack.context, stack.next_mesh);
  commit_next_mesh(stack);
}

/// Visits (slots, offset) for all that the ring cells remember.
template <ConservationLaw Law>
void for_each_history_slot(const MeshData<Law>& mesh, const auto& visit) {
  for (int number = 0; number < interfaces_with_history(mesh); ++number) {
    for_each_ring_face(mesh.interfaces[number], [&](int own, const auto& face) {
      visit(ring_history(mesh.levels[number], own)[face.link], face.coarse);
    });
  }
}

/// Collective. A cell changes by one level at a time, so there may be meshes in between.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split, Restriction<Law> Merge>
void build_next_mesh(LevelStack<Law>& stack, const RefinedCells<Law::dimension>& target,
                     const RegridRules<Split, Merge>& rules) {
  const auto& grid = stack.context.grid;
  auto final_layout = lay_out(stack, target);  // first, since it may be refused
  const MeshData<Law>* old = &stack;
  MeshData<Law> between;
  for (auto next = one_level_towards(grid, stack.refined_cells(), target); next != target;
       next = one_level_towards(grid, next, target)) {
    MeshData<Law> mesh;
    convert_mesh<Ratio>(stack, *old, old == &stack, lay_out(stack, next), rules, mesh);
    between = std::move(mesh);
    old = &between;
  }
  convert_mesh<Ratio>(stack, *old, old == &stack, std::move(final_layout), rules, stack.next_mesh);
  connect(stack.context, stack.next_mesh);
  for (int number = 0; number < interfaces_with_history(stack); ++number) {
    if (stack.interfaces[number].stepped) {
      find_lasting_faces(stack.context, stack.next_mesh, number, stack.layout[number].covered);
    }
  }
}

/// Collective. `target` must be nested, and include the cells that obstacles keep refined. If this
/// throws, the run is as it was.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split, Restriction<Law> Merge>
void change_mesh(LevelStack<Law>& stack, const RefinedCells<Law::dimension>& target,
                 const RegridRules<Split, Merge>& rules) {
  VLBM_ASSERT(nested(stack.context.grid, Index<Law::dimension>::filled(1), target) == target);
  if (stack.refined_cells() == target) {
    return;
  }
  // New leaves share blocks with the old mesh, and overwrite its ghost cells and ring history.
  std::vector<State<Law>> history;
  stack.context.team.together([&] {
    for_each_history_slot(stack,
                          [&](auto slots, int cell) { history.push_back(slots.read(cell)); });
  });
  try {
    build_next_mesh<Ratio>(stack, target, rules);
  } catch (...) {
    release_blocks(stack.next_mesh);
    auto saved = history.begin();
    for_each_history_slot(stack, [&](auto slots, int cell) { slots.write(cell, *saved++); });
    share_probes<Ratio>(stack);
    throw;
  }
  commit_next_mesh(stack);
  share_probes<Ratio>(stack);
}

}  // namespace vlbm::detail
