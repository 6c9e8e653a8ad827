// In radial geometry, areas and volumes grow as a power of the last coordinate.
#pragma once

#include <numbers>

#include "vlbm/core/vector.hpp"

namespace vlbm::detail {

/// These are the radii of one level, in its cell widths, and for a unit angle.
struct Radii {
  int power = 0;     ///< 0 on a plain grid, 1 around an axis, 2 around a point
  double inner = 0;  ///< of the domain's lower side

  explicit operator bool() const { return power > 0; }

  [[nodiscard]] double full_angle() const { return power == 0 ? 1 : 2 * power * std::numbers::pi; }

  template <int D>
  [[nodiscard]] double centre(const Index<D>& cell) const {
    return inner + cell[D - 1] + 0.5;
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T area(T radius) const {
    return power == 0 ? T(1) : power == 1 ? radius : radius * radius;
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T volume(T middle, double thickness = 1) const {
    return T(thickness) * (area(middle) + T(power == 2 ? thickness * thickness / 12 : 0));
  }

  /// Gives the volume of a child on this level over the mean of its family's.
  template <int D>
  [[nodiscard]] double relative_volume(int ratio, const Index<D>& parent,
                                       const Index<D>& child) const {
    const double first = centre(ratio * parent);
    return ratio * volume(first + child[D - 1]) / volume(first + (ratio - 1) / 2.0, ratio);
  }

  /// Gives, for a cell's inner and outer face, the area over the cell's volume, less 1.
  template <Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, 2> excess_areas(T middle) const {
    const T odd = power == 2 ? middle : T(0.5);
    const T even = T(power == 2 ? 1.0 / 6 : 0);
    return (T(1) / volume(middle)) * Vec<T, 2>{even - odd, even + odd};
  }
};

}  // namespace vlbm::detail
