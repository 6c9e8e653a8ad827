// The integral of the state over the leaves, summed without rounding.
#pragma once

#include <concepts>
#include <functional>
#include <vector>

#include "vlbm/level/source/pack_totals.hpp"
#include "vlbm/solver/access.hpp"

namespace vlbm::detail {

/// For leaves of one volume.
template <ConservationLaw Law, CellStorage<Law> Fields>
[[gnu::flatten]] void add_packs(const Fields cells, const BlockPlan& plan, double volume,
                                ExactTotals<Law>& sum) {
  PackTotals<Law> running(sum);
  for (const Strip& strip : plan.leaves) {
    const auto w = Fields::state(cells.read(WholePack{strip.offset}));
    running.add(volume * select(used_lanes<double>(strip), w, decltype(w){}));
  }
  running.finish();
}

template <ConservationLaw Law>
void add_cells(const Context<Law>& context, const LevelData<Law>& level, int block, double unit,
               ExactTotals<Law>& sum) {
  const auto measure = context.measure(level.number());
  std::vector<State<Law>> states;
  for (const auto& box : level.layout->blocks[block].leaves) {
    read_states(level, block, box, states);
    auto w = states.begin();
    for_each_index(box,
                   [&](const auto& cell) { sum.add(*w++, unit * measure.whole_weight(cell)); });
    if (measure.cut_cells != nullptr) {  // an exact sum can take a term back
      context.grid.cut.for_each_within(box, [&](const auto& part) {
        for_each_index(part, [&](const auto& cell) {
          sum.add(states[box.place(cell)], -(unit * measure.whole_weight(cell)));
          sum.add(states[box.place(cell)], unit * measure.weight(cell));
        });
      });
    }
  }
}

/// Of this rank's leaves, each times its weight and unit(level).
template <ConservationLaw Law>
ExactTotals<Law> own_totals(const LevelStack<Law>& stack, const std::function<double(int)>& unit) {
  const Untrapped untrapped;
  ExactTotals<Law> sum;
  for (const LevelData<Law>& level : stack.levels) {
    const double scale = unit(level.number());
    for (int own = 0; own < std::ssize(level.blocks); ++own) {
      if constexpr (std::same_as<typename Law::Real, double>) {  // a float would round the product
        if (!level.radii && level.plan(own).cut.empty()) {
          with_cells(level, own,
                     [&](const auto& records) { add_packs(records, level.plan(own), scale, sum); });
          continue;
        }
      }
      add_cells(stack.context, level, level.first + own, scale, sum);
    }
  }
  return sum;
}

/// Collective.
template <ConservationLaw Law>
State<Law, double> totals(const LevelStack<Law>& stack) {
  const auto unit = [&](int level) { return stack.context.measure(level).unit(); };
  return own_totals(stack, unit).over_ranks(stack.context.team).value();
}

}  // namespace vlbm::detail
