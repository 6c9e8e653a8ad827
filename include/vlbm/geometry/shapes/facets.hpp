// A surface of triangles that share their corners.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <tuple>
#include <vector>

#include "vlbm/geometry/shapes/points.hpp"

namespace vlbm::detail {

/// Its corners go anticlockwise, seen from outside.
using Triangle = std::array<Point<3>, 3>;

/// Its length is the area.
inline Point<3> area_vector(const Triangle& corners) {
  return 0.5 * cross(corners[1] - corners[0], corners[2] - corners[0]);
}

/// A facet's edge, between the corners `low` and `high`.
struct FacetEdge {
  int low;
  int high;
  int facet;
  bool rises;  ///< whether the facet goes along it from low to high
};

struct Facets {
  std::vector<Point<3>> points;
  std::vector<std::array<int, 3>> corners;

  [[nodiscard]] Triangle triangle(int facet) const {
    return {points[corners[facet][0]], points[corners[facet][1]], points[corners[facet][2]]};
  }

  /// Visits the edges that lie on one another, as a span.
  void for_each_seam(const auto& visit) const {
    std::vector<FacetEdge> edges;
    edges.reserve(3 * corners.size());
    for (int facet = 0; facet < std::ssize(corners); ++facet) {
      for (int i = 0; i < 3; ++i) {
        const int from = corners[facet][i];
        const int to = corners[facet][(i + 1) % 3];
        edges.push_back({std::min(from, to), std::max(from, to), facet, from < to});
      }
    }
    std::sort(edges.begin(), edges.end(), [](const FacetEdge& a, const FacetEdge& b) {
      return std::tie(a.low, a.high, a.facet) < std::tie(b.low, b.high, b.facet);
    });
    for (auto first = edges.begin(), end = first; first != edges.end(); first = end) {
      end = std::find_if(first, edges.end(), [&](const FacetEdge& edge) {
        return edge.low != first->low || edge.high != first->high;
      });
      visit(std::span<const FacetEdge>(first, end));
    }
  }
};

}  // namespace vlbm::detail
