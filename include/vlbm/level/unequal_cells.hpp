// What a regrid does where cells differ in volume or in height.
#pragma once

#include <memory>
#include <utility>

#include "vlbm/level/level.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct Context;

/// Merges where children differ in volume or in height.
template <ConservationLaw Law, int D = Law::dimension>
void average_unequal(const Context<Law>& context, const BlocksOf<Law>& fine,
                     const Supply<D>& supply, const RegridOperators<Law>& operators,
                     ParcelOf<Law> parcel) {
  using Real = typename Law::Real;
  const int ratio = context.grid.ratio;
  const Radii radii = context.measure(fine.number()).radii;
  const auto cells = MomentFields<Law>::of(fine, supply.block - fine.first);
  const Index<D> stride = family_stride<D>(ratio);
  List<Real> room(Law::components * power(ratio, D));
  const Field<Real, Law::components> weighed{room.data(), power(ratio, D)};
  for_each_index(supply.parents, [&](const Index<D>& parent) {
    for (int part = 0; part < cells.parts; ++part) {
      for_each_index(cube<D>(ratio), [&](const Index<D>& child) {
        const State<Law> value =
            cells[part].read(fine.layout->offset(supply.block, ratio * parent + child));
        weighed.write(distance(stride, child),
                      radii ? radii.relative_volume(ratio, parent, child) * value : value);
      });
      State<Law> mean = operators.merge(weighed, stride);
      if (const auto& gravity = context.gravity.passes; context.gravity && part == 0) {
        const auto density = [&](const Index<D>& child) { return room[distance(stride, child)]; };
        mean =
            gravity.with_work(context.law, mean,
                              gravity.energy_of_split(context, fine.number() - 1, parent, density));
      }
      parcel.put(mean);
    }
  });
}

/// Gives a block its weights, if it needs any.
template <ConservationLaw Law>
void weigh_leaves(const Context<Law>& context, LevelData<Law>& level, int own) {
  const auto measure = context.measure(level.number());
  if (!measure.radii && (level.plan(own).cut.empty() || !context.source)) {
    return;
  }
  List<typename Law::Real> weights(level.layout->shape.length);
  for (const auto& box : level.layout->blocks[level.first + own].leaves) {
    for_each_index(box, [&](const Index<Law::dimension>& cell) {
      weights[level.layout->offset(level.first + own, cell)] =
          static_cast<typename Law::Real>(measure.weight(cell));
    });
  }
  level.blocks[own].weights = std::make_shared<decltype(weights)>(std::move(weights));
}

/// A feature that makes cells unequal brings these along, so that other programs do not compile
/// them.
template <ConservationLaw Law>
struct UnequalCells {
  void (*average)(const Context<Law>&, const BlocksOf<Law>&, const Supply<Law::dimension>&,
                  const RegridOperators<Law>&, ParcelOf<Law>) = nullptr;
  void (*weigh)(const Context<Law>&, LevelData<Law>&, int own) = nullptr;

  static UnequalCells compiled() { return {&average_unequal<Law>, &weigh_leaves<Law>}; }
};

}  // namespace vlbm::detail
