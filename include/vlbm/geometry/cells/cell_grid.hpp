// The cells of one width that fill a domain, and what lies beyond its sides.
#pragma once

#include <array>

#include "vlbm/core/directions.hpp"
#include "vlbm/geometry/cells/box.hpp"

namespace vlbm::detail {

template <int D>
struct CellGrid {
  Index<D> cells{};
  std::array<bool, D> periodic{};
  std::array<bool, 2 * D> wall{};  ///< by the link that leaves there; true if all that side is wall

  [[nodiscard]] Box<D> domain() const { return {{}, cells}; }

  /// Gives the cell inside the domain that one beyond a periodic side stands for.
  [[nodiscard]] Index<D> wrapped(Index<D> cell) const {
    for (int axis = 0; axis < D; ++axis) {
      if (periodic[axis]) {
        cell[axis] -= cells[axis] * divide_down(cell[axis], cells[axis]);
      }
    }
    return cell;
  }
};

}  // namespace vlbm::detail
