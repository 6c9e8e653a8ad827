// The cells at the bodies' walls, merged into finite volumes. Lengths are in cell widths, areas and
// volumes are weights, and offsets are from a merged cell's centroid. Every rank holds all of it.
#pragma once

#include <span>
#include <vector>

#include "vlbm/geometry/cells/measure.hpp"

namespace vlbm::detail {

/// A Slice is a stretch of a list.
struct Slice {
  int first = 0;
  int end = 0;

  [[nodiscard]] int size() const { return end - first; }
  [[nodiscard]] auto of(auto& list) const { return std::span(list).subspan(first, size()); }
};

template <int D>
struct Member {
  int cell;      ///< among the cut cells
  double share;  ///< of the volume
  Point<D> offset;
};

/// An Opening is where gas can leave a merged cell: along a link.
template <int D>
struct Opening {
  static constexpr int outside = -1;

  int link;
  int other;  ///< the node beyond, or outside the domain
  int twin;   ///< towards a merged cell, its opening; towards a whole one, the number of the port
  double area;
  Point<D> offset;
};

/// A node whose state enters a merged cell's gradient.
template <int D>
struct StencilPoint {
  int node;
  int mirror_axis;  ///< if the node is the cell's own image in a plane of symmetry, or -1
  Point<D> offset;
  Point<D> weight;  ///< of the difference to it
};

template <int D>
struct WallPatch {
  int body;  ///< or -1 - link, for a side of the domain
  double area;
  Point<D> normal;  ///< out of the gas
  Point<D> offset;
  Slice corners;
  Point<3> twist{};  ///< the moment of a unit force along the normal, if the wall is warped
};

template <int D>
struct MergedCell {
  Slice members;
  Slice openings;
  Slice stencil;
  Slice walls;
  double volume = 0;
  double hoop = 0;  ///< the area on which pressure pushes it outward, in radial geometry
  double wall_area = 0;
  double radius = 0;
  Point<D> position{};  ///< of the centroid, in space
  Point<D> reach{};     ///< the largest offset of a face or a wall along each axis
};

/// The face of a whole cell towards a merged one.
struct Port {
  int node;
  int link;
};

/// Nodes are the merged cells, and then the whole cells beside them.
template <int D>
struct CutMesh {
  std::vector<CutCell<D>> cells;
  std::vector<MergedCell<D>> merged;
  std::vector<Index<D>> whole;
  std::vector<Port> ports;
  std::vector<Member<D>> members;
  std::vector<Opening<D>> openings;
  std::vector<StencilPoint<D>> stencil;
  std::vector<WallPatch<D>> walls;
  std::vector<Point<D>> corners;  ///< of the walls, in space

  [[nodiscard]] int merged_count() const { return static_cast<int>(merged.size()); }
  [[nodiscard]] int node_count() const { return static_cast<int>(merged.size() + whole.size()); }
  [[nodiscard]] bool is_merged(int node) const { return node >= 0 && node < merged_count(); }
};

}  // namespace vlbm::detail
