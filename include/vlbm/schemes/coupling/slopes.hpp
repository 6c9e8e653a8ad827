// Slopes along a level's cells, where a neighbour may be missing.
#pragma once

#include <concepts>

#include "vlbm/amr/profile.hpp"
#include "vlbm/schemes/context.hpp"

namespace vlbm::detail {

/// Gives the slope along an axis, from read(sign), with a wall's mirror image for a missing side.
template <IsVec Value, std::invocable<int> Read, std::invocable Mirrored>
VLBM_INLINE Value slope_between(const Value& centre, Neighbour below, Neighbour above,
                                const Read& read, const Mirrored& mirrored) {
  if (below == Neighbour::none || above == Neighbour::none) {
    return {};
  }
  return minmod_slope(below == Neighbour::leaf ? read(-1) : mirrored(), centre,
                      above == Neighbour::leaf ? read(1) : mirrored());
}

/// Gives a parent's slopes, in the part of the records that `select` picks. A neighbour's part
/// counts as seen(part, link).
template <Arrays Fields, ConservationLaw Law>
auto parent_slopes(const Law& law, const ParentsOf<Law>& parents, const Index<Law::dimension>& cell,
                   const auto& select, const auto& seen) {
  using Links = Directions<Law::dimension>;
  using Record = typename Fields::Record;
  const auto parent = parents.record(cell).template take<Record>();
  Vec<decltype(select(parent)), Law::dimension> slopes;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const auto beside = [&](int sign) {
      const int link = Links::link(axis, sign);
      return seen(select(parents.record(cell + Links::step(link)).template take<Record>()), link);
    };
    slopes[axis] = slope_between(select(parent), parents.neighbour(cell, Links::link(axis, -1)),
                                 parents.neighbour(cell, Links::link(axis, 1)), beside,
                                 [&] { return select(Fields::mirrored(law, parent, axis)); });
  }
  return slopes;
}

template <Arrays Fields, ConservationLaw Law>
auto parent_slopes(const Law& law, const ParentsOf<Law>& parents, const Index<Law::dimension>& cell,
                   const auto& select) {
  return parent_slopes<Fields>(law, parents, cell, select,
                               [](const auto& part, int /*link*/) { return part; });
}

}  // namespace vlbm::detail
