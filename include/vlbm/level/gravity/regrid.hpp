// Splitting and merging under gravity.
#pragma once

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/gravity/potential_field.hpp"
#include "vlbm/physics/gas/hydrostatics.hpp"
#include "vlbm/schemes/coupling/slopes.hpp"

namespace vlbm::detail {

/// Gives the slope of gas at rest, plus the limited slope of what differs from that.
template <GasDynamics Law>
AxisStates<Law> hydrostatic_slopes(const Context<Law>& context, const ParentsOf<Law>& parents,
                                   const Index<Law::dimension>& cell) {
  const Law& law = context.law;
  const CellPotential<Law> potential(context, parents.level());
  const auto w = parents.record(cell).template take<State<Law>>();
  Populations<Law> lifts;
  PotentialSteps<Law, typename Law::Real> rises;
  for (int link = 0; link < lifts.size; ++link) {
    rises[link] = potential.rise(cell, link);
    lifts[link] = hydrostatic_change(law, w, rises[link]);
  }
  auto slopes = parent_slopes<MomentFields<Law>>(
      law, parents, cell, [](const auto& moments) { return moments[0]; },
      [&](const State<Law>& neighbour, int link) {
        return neighbour + (hydrostatic_change(law, neighbour, -rises[link]) - lifts[link]);
      });
  for (int axis = 0; axis < Law::dimension; ++axis) {
    slopes[axis] += lifts[2 * axis + 1] - lifts[2 * axis];
  }
  return slopes;
}

/// Gives the potential energy that children of these densities have more than their mean would have
/// at their parent's centre.
template <GasDynamics Law>
typename Law::Real potential_energy_of_split(const Context<Law>& context, int level,
                                             const Index<Law::dimension>& parent,
                                             typename GravityKernel<Law>::Densities density) {
  const int ratio = context.grid.ratio;
  const auto centre = CellPotential<Law>(context, level)(parent);
  const CellPotential<Law> fine(context, level + 1);
  List<typename Law::Real> energies;
  energies.reserve(power(ratio, Law::dimension));
  for_each_index(cube<Law::dimension>(ratio), [&](const Index<Law::dimension>& child) {
    energies.push_back(density(child) * (fine(ratio * parent + child) - centre));
  });
  return context.engine.children().mean(energies.data(), family_stride<Law::dimension>(ratio));
}

template <GasDynamics Law>
State<Law> with_work(const Law& law, const State<Law>& w, typename Law::Real work) {
  State<Law> gain{};
  gain[Law::energy] = work;
  return w + affordable(law, w, gain);
}

}  // namespace vlbm::detail
