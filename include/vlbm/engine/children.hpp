// The loops over a cell's children. Only they are compiled for each ratio, which to the rest of the
// engine is a value.
#pragma once

#include <concepts>
#include <span>
#include <utility>

#include "vlbm/core/numbers/mean.hpp"
#include "vlbm/engine/level_blocks.hpp"

namespace vlbm::detail {

/// Visits the offsets of a cell's children, from that of the first.
template <int Ratio, int D, std::invocable<Index<D>, int> Visit>
VLBM_INLINE void for_each_child(const Index<D>& stride, int first, const Visit& visit) {
  constexpr int children = power(Ratio, D);
  VLBM_UNROLL
  for (int number = 0; number < children; ++number) {
    Index<D> child{};
    VLBM_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      child[axis] = number / power(Ratio, axis) % Ratio;
    }
    visit(child, first + distance(stride, child));
  }
}

/// Gives the strides of children that are stored on their own, with x fastest.
template <int D>
Index<D> family_stride(int ratio) {
  Index<D> stride{};
  for (int axis = 0; axis < D; ++axis) {
    stride[axis] = power(ratio, axis);
  }
  return stride;
}

template <int D, std::floating_point Real>
struct ChildLoops {
  using Cells = std::span<const CellPair>;

  int ratio;
  /// Gives the mean of the children, from where the first one stands.
  Real (*mean)(const Real* first, const Index<D>& stride);
  /// Puts those means into a parcel, for the second cell of each pair.
  Cursor<Real> (*pack_means)(const Real* array, Index<D> stride, Cells cells, Cursor<Real> parcel);
  /// Gives the children of each such cell the next value. A `step` of 0 repeats the first.
  void (*fill)(Real* array, Index<D> stride, Cells cells, const Real* values, int step);
};

template <int Ratio, int D, std::floating_point Real>
VLBM_INLINE Real mean_of_children(const Real* first, const Index<D>& stride) {
  return cube_mean<D, Ratio>([&](const Index<D>& child) { return first[distance(stride, child)]; });
}

template <int Ratio, int D, std::floating_point Real>
ChildLoops<D, Real> child_loops() {
  using Cells = std::span<const CellPair>;
  return {Ratio, &mean_of_children<Ratio, D, Real>,
          [](const Real* array, Index<D> stride, Cells cells, Cursor<Real> parcel) {
            for (const CellPair& cell : cells) {
              parcel.put(mean_of_children<Ratio>(array + cell.second, stride));
            }
            return parcel;
          },
          [](Real* array, Index<D> stride, Cells cells, const Real* values, int step) {
            for (const CellPair& cell : cells) {
              const Real value = *std::exchange(values, values + step);
              for_each_child<Ratio>(
                  stride, cell.second,
                  [&](const Index<D>& /*child*/, int offset) { array[offset] = value; });
            }
          }};
}

}  // namespace vlbm::detail
