// The part of a block's plan that only a run with cut cells needs.
#pragma once

#include "vlbm/mesh/block_plan.hpp"

namespace vlbm::detail {

template <int D>
void plan_cut_cells(const Grid<D>& grid, const LevelLayout<D>& layout, int block, BlockPlan& plan) {
  if (layout.level + 1 < grid.levels) {
    return;
  }
  const BlockLayout<D>& own = layout.blocks[block];
  List<Box<D>> near;
  grid.for_each_within(layout.level, grid.cut, grown(own.bounds, 1),
                       [&](const Box<D>& part) { near.push_back(part); });
  const Region<D> cut(near);
  plan.cut = strips_of(layout, block, cut & own.leaves);
  const Region<D> swept = own.leaves - cut;
  for (int link = 0; link < Directions<D>::links; ++link) {
    for (const Box<D>& box : cut) {
      swept.for_each_within(shifted(box, -Directions<D>::step(link)), [&](const Box<D>& part) {
        for_each_index(part, [&](const Index<D>& cell) {
          plan.cut_faces.push_back({layout.offset(block, cell), link, layout.offset(block, cell)});
        });
      });
    }
  }
}

}  // namespace vlbm::detail
