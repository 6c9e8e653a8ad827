// Splitting and merging under gravity.
#pragma once

#include "vlbm/amr/merge.hpp"
#include "vlbm/amr/regrid/parents.hpp"
#include "vlbm/level/limited/potential_field.hpp"
#include "vlbm/physics/gas/hydrostatics.hpp"

namespace vlbm::detail {

/// The slope of gas at rest, plus the limited slope of what differs from that.
template <IsEuler Law>
AxisStates<Law> hydrostatic_slopes(const Context<Law>& context,
                                   const ParentWindow<Law, MomentFields<Law>>& window, int level,
                                   const Index<Law::dimension>& cell) {
  const Law& law = context.law;
  const CellPotential<Law> potential(context, level);
  const State<Law> w = window[cell][0];
  Populations<Law> lifts;
  Rises<Law, typename Law::Real> rises;
  for (int link = 0; link < lifts.size; ++link) {
    rises[link] = potential.rise(cell, link);
    lifts[link] = hydrostatic_change(law, w, rises[link]);
  }
  auto slopes = window.slopes(
      law, context.grid, level, cell, [](const auto& moments) { return moments[0]; },
      [&](const State<Law>& neighbour, int link) {
        return neighbour + (hydrostatic_change(law, neighbour, -rises[link]) - lifts[link]);
      });
  for (int axis = 0; axis < Law::dimension; ++axis) {
    slopes[axis] += lifts[2 * axis + 1] - lifts[2 * axis];
  }
  return slopes;
}

/// What children(offsets) have more than their mean would have at their parent's centre.
template <int Ratio, IsEuler Law>
typename Law::Real potential_energy_of_split(const Context<Law>& context, int level,
                                             const Index<Law::dimension>& parent,
                                             const auto& children) {
  const auto centre = CellPotential<Law>(context, level)(parent);
  const CellPotential<Law> fine(context, level + 1);
  return merge<Law::dimension, Ratio>([&](const Index<Law::dimension>& child) {
    return State<Law>(children(child))[Law::density] * (fine(Ratio * parent + child) - centre);
  });
}

template <IsEuler Law>
State<Law> with_work(const Law& law, const State<Law>& w, typename Law::Real work) {
  State<Law> gain{};
  gain[Law::energy] = work;
  return w + affordable(law, w, gain);
}

}  // namespace vlbm::detail
