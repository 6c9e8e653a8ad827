// The limited collision's part in splitting and merging cells.
#pragma once

#include <span>

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/schemes/cells/records.hpp"
#include "vlbm/schemes/coupling/slopes.hpp"

namespace vlbm::detail {

/// Gives the states of a parent's children, which hold its totals.
template <ConservationLaw Law, int D = Law::dimension>
void split_state(const Context<Law>& context, const ParentsOf<Law>& parents, const Index<D>& cell,
                 const RegridOperators<Law>& operators, std::span<State<Law>> children) {
  const Law& law = context.law;
  const int ratio = context.grid.ratio;
  const auto& gravity = context.gravity.passes;
  const auto parent = parents.record(cell).template take<State<Law>>();
  const auto state = [](const auto& moments) { return moments[0]; };
  operators.split_state(parent,
                        context.gravity
                            ? gravity.parent_slopes(context, parents, cell)
                            : parent_slopes<MomentFields<Law>>(law, parents, cell, state),
                        children.data());

  const Radii& radii = context.levels[parents.level() + 1].radii;
  if (radii) {
    context.radial.recentre_children(law, radii, ratio, cell, parent, children);
  }
  if (context.gravity) {
    const auto work =
        -gravity.energy_of_split(context, parents.level(), cell, [&](const Index<D>& child) {
          return ((radii ? radii.relative_volume(ratio, cell, child) : 1) *
                  children[cube<D>(ratio).place(child)])[0];
        });
    for (State<Law>& child : children) {
      child = gravity.with_work(law, child, work);
    }
  }
}

}  // namespace vlbm::detail
