// Checks a solver's mesh from the outside, by its patches alone.
#pragma once

#include <cstdint>
#include <vector>

#include "vlbm/geometry/cells/region.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm::test {

/// Each level's leaves, in the cells of the finest level.
template <ConservationLaw Law, int Ratio, int D = Law::dimension>
std::vector<std::vector<Box<D>>> leaf_boxes(const Solver<Law, Ratio>& solver) {
  const int levels = static_cast<int>(solver.cell_counts().size());
  std::vector<std::vector<Box<D>>> boxes(levels);
  solver.for_each_patch([&](const Patch<Law>& patch) {
    const int scale = detail::power(Ratio, levels - 1 - patch.level());
    boxes[patch.level()].push_back(detail::refined(patch.box(), scale));
  });
  return boxes;
}

/// Whether the leaves fill the domain once, and those that touch are at most one level apart.
template <int D>
bool is_nested(const std::vector<std::vector<Box<D>>>& leaves, const Index<D>& finest_cells,
               const Vec<bool, D>& periodic) {
  const Box<D> domain{{}, finest_cells};
  Box<D> images{};
  for (int axis = 0; axis < D; ++axis) {
    images.lower[axis] = periodic[axis] ? -1 : 0;
    images.upper[axis] = periodic[axis] ? 2 : 1;
  }
  std::vector<detail::Region<D>> up_to_level;
  std::int64_t cells = 0;
  bool apart = true;
  for (const auto& boxes : leaves) {
    const auto level = up_to_level.size();
    for (const Box<D>& box : boxes) {
      cells += box.size();
      for_each_index(level >= 2 ? images : Box<D>{}, [&](Index<D> shift) {
        for (int axis = 0; axis < D; ++axis) {
          shift[axis] *= finest_cells[axis];
        }
        up_to_level[level - 2].for_each_within(detail::shifted(detail::grown(box, 1), shift),
                                               [&](const Box<D>& /*near*/) { apart = false; });
      });
    }
    const detail::Region<D> own(boxes);
    up_to_level.push_back(level == 0 ? own : own | up_to_level.back());
  }
  return apart && cells == domain.size() && up_to_level.back() == detail::Region<D>(domain);
}

}  // namespace vlbm::test
