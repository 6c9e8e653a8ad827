// Random regions, and the plain set of cells that they are checked against.
#pragma once

#include <array>
#include <concepts>
#include <set>
#include <vector>

#include "support/random.hpp"
#include "vlbm/geometry/cells/region.hpp"

namespace vlbm::test {

/// A multiset, so that boxes that overlap do not pass for a region.
template <int D>
using CellSet = std::multiset<std::array<int, D>>;

template <std::copyable Boxes, int D = decltype(Boxes::value_type::lower)::size>
CellSet<D> cells_of(const Boxes& boxes) {
  CellSet<D> cells;
  for (const Box<D>& box : boxes) {
    for_each_index(box, [&](const Index<D>& cell) { cells.insert(cell.elements); });
  }
  return cells;
}

template <int D, std::predicate<Index<D>> Wanted>
CellSet<D> cells_where(const Box<D>& box, const Wanted& wanted) {
  CellSet<D> cells;
  for_each_index(box, [&](const Index<D>& cell) {
    if (wanted(cell)) {
      cells.insert(cell.elements);
    }
  });
  return cells;
}

/// From none to `most` boxes, which may overlap.
template <int D>
std::vector<Box<D>> random_boxes(Random& random, const Box<D>& outer, int most, int longest_edge) {
  std::vector<Box<D>> boxes(random.whole(0, most));
  for (Box<D>& box : boxes) {
    box = random.box_in(outer, longest_edge);
  }
  return boxes;
}

}  // namespace vlbm::test
