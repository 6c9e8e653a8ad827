// The stencil that sensors and taggers are handed: packs of the values around a pack of cells.
#pragma once

#include <cstddef>
#include <utility>

#include "vlbm/core/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/level/storage/arrays.hpp"

namespace vlbm::detail {

/// What stands in for a missing cell, such as a solid one, whose first value is NaN.
enum class Gaps {
  none,      ///< no cell is missing
  centre,    ///< the centre's values
  straight,  ///< the line from the other side, or the centre's values if that is missing too
};

template <Arrays Source, int D, Gaps Filling>
struct FieldStencil {
  static constexpr int dimension = D;
  using Values = decltype(std::declval<Source>().read(WholePack{}));

  Source field;
  Index<D> stride;
  std::ptrdiff_t offset;

  VLBM_INLINE Values operator()() const { return field.read(WholePack{offset}); }
  VLBM_INLINE Values operator()(int axis, int distance) const {
    return (*this)(along<D>(axis, distance));
  }

  VLBM_INLINE Values operator()(const Index<D>& step) const {
    std::ptrdiff_t distance = step[0];
    VLBM_UNROLL
    for (int axis = 1; axis < D; ++axis) {
      distance += std::ptrdiff_t{step[axis]} * stride[axis];
    }
    const Values values = field.read(WholePack{offset + distance});
    if constexpr (Filling == Gaps::centre) {
      return select(is_nan(values[0]), (*this)(), values);
    } else if constexpr (Filling == Gaps::straight) {
      if (any(is_nan(values[0]))) {
        const Values centre = (*this)();
        const Values opposite = field.read(WholePack{offset - distance});
        return select(is_nan(values[0]),
                      select(is_nan(opposite[0]), centre, centre + (centre - opposite)), values);
      }
    }
    return values;
  }
};

}  // namespace vlbm::detail
