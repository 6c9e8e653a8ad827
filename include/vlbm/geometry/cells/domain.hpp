// The domain in space, and where its cells lie.
#pragma once

#include "vlbm/core/vector.hpp"

namespace vlbm {

/// A box from `lower` to `upper` with this many coarsest cells, which must be square.
template <int D>
struct Domain {
  Point<D> lower{};
  Point<D> upper = Point<D>::filled(1);
  Index<D> cells{};
};

namespace detail {

/// The cells of one level in space.
template <int D>
struct Geometry {
  Point<D> middle;
  Point<D> half_cells;
  double width;  ///< of a cell

  Geometry(const Domain<D>& domain, int refinement)
      : middle(0.5 * (domain.lower + domain.upper)),
        half_cells(0.5 * refinement * cast<double>(domain.cells)),
        width((domain.upper[0] - domain.lower[0]) / (2 * half_cells[0])) {}

  /// Gives a coordinate. It is measured from the middle, so that mirrored cells have mirrored
  /// positions. The product is rounded, or the bits would depend on where this is inlined.
  template <Number T>
  [[nodiscard]] T coordinate(int axis, T cells_from_lower) const {
    return T(middle[axis]) + unfused(T(width) * (cells_from_lower - T(half_cells[axis])));
  }

  [[nodiscard]] Point<D> centre(const Index<D>& cell) const { return position(cell, 0.5); }
  [[nodiscard]] Point<D> corner(const Index<D>& cell) const { return position(cell, 0); }

  /// Gives the inverse of coordinate.
  [[nodiscard]] double cells_from_lower(int axis, double x) const {
    return (x - middle[axis]) / width + half_cells[axis];
  }

 private:
  [[nodiscard]] Point<D> position(const Index<D>& cell, double within) const {
    Point<D> x{};
    for (int axis = 0; axis < D; ++axis) {
      x[axis] = coordinate(axis, cell[axis] + within);
    }
    return x;
  }
};

}  // namespace detail
}  // namespace vlbm
