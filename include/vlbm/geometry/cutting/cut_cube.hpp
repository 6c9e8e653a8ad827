// The gas in one cell, from which of its corners are solid and where its edges enter a body. A cell
// of fewer dimensions is drawn out into a cube, so that one construction serves all.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "vlbm/geometry/shapes/distances.hpp"

namespace vlbm::detail {

/// Bit a of a corner's number is its coordinate along axis a.
struct CubeCorners {
  unsigned gas = 0;                   ///< a bit for each corner
  std::array<Point<3>, 8> entries{};  ///< from a corner of gas towards a solid one, along each axis
};

/// The corners of gas that edges join to one of them.
inline unsigned joined_corners(unsigned gas, int corner) {
  unsigned found = 1U << corner;
  for (unsigned before = 0; std::exchange(before, found) != found;) {
    for (int other = 0; other < 8; ++other) {
      const unsigned beside = 1U << (other ^ 1) | 1U << (other ^ 2) | 1U << (other ^ 4);
      found |= (found & beside) != 0 ? gas & 1U << other : 0;
    }
  }
  return found;
}

/// An area or a volume, and where its middle is, from the cell's centre.
struct Extent {
  double size = 0;
  Point<3> centroid{};
};

struct CutCube {
  struct Wall {
    Point<3> area{};  ///< out of the gas
    Point<3> centroid{};
    Point<3> twist{};  ///< the moment of a unit pressure about the centroid, if the wall is warped
    std::vector<Point<3>> corners;
  };

  Extent gas;
  std::array<Extent, 6> faces;  ///< by link
  std::vector<Wall> walls;
};

/// The gas is a polyhedron. Its volume is that of the cones from one of its corners over its sides,
/// which keeps the digits of a tiny one.
class CubeCutter {
 public:
  explicit CubeCutter(const CubeCorners& corners)
      : corners_(corners), apex_(corner_at(std::countr_zero(corners.gas))) {
    next_.fill(-1);
    for (int link = 0; link < 6; ++link) {
      add_face(link);
    }
    for (int edge = 0; edge < std::ssize(next_); ++edge) {
      add_wall(edge);
    }
    finish(cut_.gas);
    cut_.gas.size /= 6;
  }

  [[nodiscard]] const CutCube& cut() const { return cut_; }

 private:
  static Point<3> corner_at(int corner) {
    return cast<double>(Index<3>{corner & 1, (corner >> 1) & 1, corner >> 2});
  }

  /// An edge's number holds its end in the gas, and its axis.
  static int edge_between(int gas, int solid) {
    return 3 * gas + std::countr_zero(static_cast<unsigned>(gas ^ solid));
  }

  [[nodiscard]] Point<3> entry_on(int edge) const {
    const int axis = edge % 3;
    Point<3> x = corner_at(edge / 3) - apex_;
    x[axis] += (1 - 2 * corner_at(edge / 3)[axis]) * corners_.entries[edge / 3][axis];
    return x;
  }

  /// Corners of gas that only a diagonal joins each get a polygon of their own.
  void add_face(int link) {
    const int axis = link / 2;
    const int first = (link % 2) << axis;
    const int u = 1 << (axis + 2 - link % 2) % 3;
    const int v = 1 << (axis + 1 + link % 2) % 3;
    const auto corner = [ring = std::array{first, first + u, first + u + v, first + v}](int i) {
      return ring[i % 4];
    };
    const auto is_gas = [&](int i) { return (corners_.gas >> corner(i) & 1U) != 0; };
    const bool whole = is_gas(0) && is_gas(1) && is_gas(2) && is_gas(3);
    for (int start = 4; start < 8; ++start) {
      if (whole ? start > 4 : !is_gas(start) || is_gas(start - 1)) {
        continue;
      }
      std::array<Point<3>, 5> polygon{};
      int count = 0;
      int end = start;
      for (; end < start + 4 && is_gas(end); ++end) {
        polygon[count++] = corner_at(corner(end)) - apex_;
      }
      if (!whole) {
        const int leaves = edge_between(corner(end - 1), corner(end));
        const int returns = edge_between(corner(start), corner(start - 1));
        polygon[count++] = entry_on(leaves);
        polygon[count++] = entry_on(returns);
        next_[returns] = leaves;
      }
      for (int i = 1; i + 1 < count; ++i) {
        const double area = std::abs(add_cone(polygon[0], polygon[i], polygon[i + 1])[axis]);
        cut_.faces[link].size += area;
        cut_.faces[link].centroid += area / 3 * (polygon[0] + polygon[i] + polygon[i + 1]);
      }
    }
    finish(cut_.faces[link]);
  }

  /// Follows a wall's rim from an edge, unless that has been done.
  void add_wall(int edge) {
    CutCube::Wall wall;
    Point<3> middle{};
    for (; next_[edge] >= 0; edge = std::exchange(next_[edge], -1)) {
      middle += wall.corners.emplace_back(entry_on(edge));
    }
    Extent surface;
    for (std::size_t i = 0; i < wall.corners.size(); ++i) {
      const Point<3> hub = middle / std::ssize(wall.corners);
      const Point<3>& next = wall.corners[(i + 1) % wall.corners.size()];
      const Point<3> area = add_cone(hub, wall.corners[i], next);
      wall.area += area;
      wall.twist += cross((hub + wall.corners[i] + next) / 3, area);
      surface.size += norm(area);
      surface.centroid += norm(area) / 3 * (hub + wall.corners[i] + next);
    }
    if (norm(wall.area) > 1e-15) {
      wall.twist -= cross(surface.centroid / surface.size, wall.area);
      finish(surface);
      wall.centroid = surface.centroid;
      for (Point<3>& corner : wall.corners) {
        corner += apex_ - Point<3>::filled(0.5);
      }
      cut_.walls.push_back(std::move(wall));
    }
  }

  /// Gives the triangle's area.
  Point<3> add_cone(const Point<3>& a, const Point<3>& b, const Point<3>& c) {
    const Point<3> doubled = cross(b - a, c - a);
    cut_.gas.size += dot(a, doubled);
    cut_.gas.centroid += dot(a, doubled) / 4 * (a + b + c);
    return 0.5 * doubled;
  }

  void finish(Extent& extent) const {
    extent.centroid = (extent.size > 0 ? extent.centroid / extent.size : Point<3>{}) +
                      (apex_ - Point<3>::filled(0.5));
  }

  CubeCorners corners_;
  Point<3> apex_;
  std::array<int, 24> next_{};  ///< along the rims of the walls, by edge
  CutCube cut_;
};

}  // namespace vlbm::detail
