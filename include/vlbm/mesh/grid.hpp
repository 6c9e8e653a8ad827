// What never changes about a mesh: the cells each level could have, its seams, walls and solids.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <functional>

#include "vlbm/core/directions.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/core/numbers/mean.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/geometry/cells/cell_grid.hpp"
#include "vlbm/geometry/cells/region.hpp"

namespace vlbm::detail {

inline constexpr int most_cells_on_axis = 1 << 28;  // on the finest level, with room left in an int

/// This is how far from a leaf the sensors look: an indicator's reach, plus one for choosing beta.
template <int D>
inline constexpr int ghost_width = D == 1 ? 3 : 2;

template <int D>
struct Grid {
  Index<D> cells{};
  int ratio = 2;
  int levels = 1;
  std::array<bool, D> periodic{};
  std::array<bool, 2 * D> wall{};  ///< by the link that leaves there; true if all that side is wall
  /// On the other sides, this says whether the face at (level, cell, link) is a wall.
  std::function<bool(int, const Index<D>&, int)> is_wall_face{};
  List<Region<D>> solid = List<Region<D>>(levels);  ///< wholly solid cells, by level
  Region<D> cut{};  ///< the finest level's leaves that a body's own scheme advances

  [[nodiscard]] bool is_cut(int level, const Index<D>& cell) const {
    return level == levels - 1 && !cut.empty() && cut.contains(wrapped(level, cell));
  }

  [[nodiscard]] Box<D> domain(int level) const { return {{}, power(ratio, level) * cells}; }

  /// Visits the shifts that carry the domain onto those of its periodic images that a window meets.
  void for_each_image(int level, const Box<D>& window,
                      FunctionRef<void(const Index<D>&)> visit) const {
    const Index<D> period = domain(level).upper;
    Box<D> images = coarsened(window, period);
    for (int axis = 0; axis < D; ++axis) {
      if (!periodic[axis]) {
        images.lower[axis] = std::max(images.lower[axis], 0);
        images.upper[axis] = std::min(images.upper[axis], 1);
      }
    }
    for_each_index(images, [&](Index<D> shift) {
      for (int axis = 0; axis < D; ++axis) {
        shift[axis] *= period[axis];
      }
      visit(shift);
    });
  }

  /// Visits the parts of a region, and of its periodic images, that lie in a window.
  void for_each_within(int level, const Region<D>& region, const Box<D>& window,
                       typename Region<D>::Visit visit) const {
    if (region.empty()) {
      return;
    }
    for_each_image(level, window, [&](const Index<D>& shift) {
      region.for_each_within(shifted(window, -shift),
                             [&](const Box<D>& part) { visit(shifted(part, shift)); });
    });
  }

  /// Visits the boxes inside the domain that a box stands for: wrapped at seams, cut off elsewhere.
  template <std::invocable<Box<D>> Visit>
  void for_each_wrapped(int level, Box<D> box, const Visit& visit) const {
    const Box<D> inside = domain(level);
    for (int axis = 0; axis < D; ++axis) {
      if (periodic[axis]) {
        box.upper[axis] = std::min(box.upper[axis], box.lower[axis] + inside.upper[axis]);
      }
    }
    for_each_image(level, box, [&](const Index<D>& shift) {
      visit(intersection(shifted(box, -shift), inside));
    });
  }

  [[nodiscard]] CellGrid<D> cells_of(int level) const {
    return {domain(level).upper, periodic, wall};
  }

  [[nodiscard]] Index<D> wrapped(int level, const Index<D>& cell) const {
    return cells_of(level).wrapped(cell);
  }

  /// Says whether the cell's face on that link lies on an obstacle or a wall.
  [[nodiscard]] bool faces_wall(int level, const Index<D>& cell, int link) const {
    const Index<D> next = wrapped(level, cell + Directions<D>::step(link));
    return domain(level).contains(next) ? solid[level].contains(next)
                                        : side_is_wall(level, cell, link);
  }

  /// Says whether there is a wall where the line through a cell meets the side that a link leaves
  /// by.
  [[nodiscard]] bool side_is_wall(int level, Index<D> cell, int link) const {
    if (wall[link] || !is_wall_face) {
      return wall[link];
    }
    const Index<D> last = domain(level).upper - Index<D>::filled(1);
    cell = wrapped(level, cell);
    for (int axis = 0; axis < D; ++axis) {
      cell[axis] = std::clamp(cell[axis], 0, last[axis]);
    }
    cell[Directions<D>::axis(link)] =
        Directions<D>::sign(link) < 0 ? 0 : last[Directions<D>::axis(link)];
    return is_wall_face(level, cell, link);
  }
};

}  // namespace vlbm::detail
