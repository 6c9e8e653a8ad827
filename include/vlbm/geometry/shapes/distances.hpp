// Signed distances to simple solids: negative inside.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "vlbm/geometry/shapes/points.hpp"

namespace vlbm::detail {

/// Gives the distance to a box, from how far a point lies beyond each pair of a box's sides.
template <int D>
double box_distance(const Point<D>& beyond) {
  return norm(max(beyond, Point<D>{})) +
         std::min(0.0, *std::max_element(beyond.begin(), beyond.end()));
}

template <int D>
double squared_distance_to_segment(const Point<D>& x, const Point<D>& from, const Point<D>& to) {
  const Point<D> along = to - from;
  const double reach = dot(x - from, along);
  const Point<D> off =
      x - from - (reach > 0 ? std::min(1.0, reach / dot(along, along)) : 0.0) * along;
  return dot(off, off);
}

/// Inside is where the outline winds round the point, in either direction.
inline double polygon_distance(std::span<const Point<2>> corners, const Point<2>& x) {
  double nearest = INFINITY;
  int winding = 0;
  Point<2> from = corners.back();
  for (const Point<2>& to : corners) {
    nearest = std::min(nearest, squared_distance_to_segment(x, from, to));
    const int upward = int{to[1] > x[1]} - int{from[1] > x[1]};
    winding += upward * cross(to - from, x - from)[2] > 0 ? upward : 0;
    from = to;
  }
  return (winding == 0 ? 1 : -1) * std::sqrt(nearest);
}

}  // namespace vlbm::detail
