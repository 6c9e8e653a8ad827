// The faces of a cell, each named by the link that leaves through it.
#pragma once

#include "vlbm/core/vector.hpp"

namespace vlbm::detail {

/// Links are numbered -x, +x, -y, +y, -z, +z.
template <int D>
struct Directions {
  static constexpr int links = 2 * D;

  static constexpr int link(int axis, int sign) { return 2 * axis + (sign > 0 ? 1 : 0); }
  static constexpr int axis(int link) { return link / 2; }
  static constexpr int sign(int link) { return 2 * (link % 2) - 1; }
  static constexpr int opposite(int link) { return link ^ 1; }
  static constexpr Index<D> step(int link) { return along<D>(axis(link), sign(link)); }
};

/// Gives the i-th axis that runs along a face.
constexpr int tangential_axis(int normal_axis, int i) { return i < normal_axis ? i : i + 1; }

}  // namespace vlbm::detail
