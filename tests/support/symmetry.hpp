// Images of a set of leaves, in the order that makes them comparable.
#pragma once

#include <concepts>
#include <utility>
#include <vector>

#include "support/leaves.hpp"

namespace vlbm::test {

template <ConservationLaw Law, std::invocable<Cell<Law>&> Change>
std::vector<Cell<Law>> mapped(std::vector<Cell<Law>> cells, const Change& change) {
  for (Cell<Law>& cell : cells) {
    change(cell);
  }
  sort_leaves(cells);
  return cells;
}

/// In the plane through the origin.
template <ConservationLaw Law>
std::vector<Cell<Law>> mirrored(const std::vector<Cell<Law>>& cells, int axis) {
  return mapped(cells, [axis](Cell<Law>& cell) {
    cell.centre[axis] *= -1;
    cell.state[Law::momentum + axis] *= -1;
  });
}

/// With x and y exchanged.
template <ConservationLaw Law>
std::vector<Cell<Law>> transposed(const std::vector<Cell<Law>>& cells) {
  return mapped(cells, [](Cell<Law>& cell) {
    std::swap(cell.centre[0], cell.centre[1]);
    std::swap(cell.state[Law::momentum], cell.state[Law::momentum + 1]);
  });
}

}  // namespace vlbm::test
