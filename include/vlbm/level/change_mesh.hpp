// Takes a run to a new mesh. That is built beside the old one, which stays whole until the commit.
#pragma once

#include <iterator>
#include <memory>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/schemes/coupling/ring.hpp"

namespace vlbm::detail {

/// Gives a level of the engine's next mesh what the features keep for it.
template <ConservationLaw Law>
void plan_next_level(Context<Law>& context, int number) {
  LevelData<Law>& level = context.next_levels[number];
  const LevelData<Law>& old = context.levels[number];
  BlocksOf<Law>& store = context.engine.next().levels[number];
  level.store = &store;
  level.layout = store.layout;
  level.first = store.first;
  level.radii = context.measure(number).radii;
  context.team.attempt([&] { level.blocks = List<Block<Law>>(store.blocks.size()); });
  if (context.unequal.weigh == nullptr) {
    return;
  }
  context.team.for_each(store.blocks.size(), [&](int own, int /*thread*/) {
    const int before =
        context.layout()[number].find(store.layout->blocks[store.first + own].key) - old.first;
    if (before >= 0 && before < std::ssize(old.blocks) && &old.plan(before) == &level.plan(own)) {
      level.blocks[own].potential = old.blocks[before].potential;
      level.blocks[own].weights = old.blocks[before].weights;
      return;
    }
    if (context.gravity) {
      context.gravity.passes.sample(context, level, own);
    }
    context.unequal.weigh(context, level, own);
  });
}

template <ConservationLaw Law>
void release_next_levels(Context<Law>& context) noexcept {
  for (LevelData<Law>& level : context.next_levels) {
    level.blocks.clear();
  }
}

/// Gives a run a nested mesh. Without rules, its new leaves hold nothing yet. This is collective.
template <ConservationLaw Law, int D = Law::dimension>
void build_mesh(Context<Law>& context, const RefinedCells<D>& target,
                const RegridRules<D, typename Law::Real>* rules = nullptr) {
  context.engine.build_next(target, rules);
  for (int number = 0; number < context.grid.levels; ++number) {
    plan_next_level(context, number);
  }
  if (context.bodies) {
    context.team.attempt(
        [&] { context.bodies->connect(context.team, context.next_levels.back()); });
  }
  context.scheme->plan_next_mesh(context);
  context.team.agree();

  context.engine.commit();
  context.levels.swap(context.next_levels);
  release_next_levels(context);
}

/// `target` must be nested, and include the cells that obstacles keep refined. If this throws, the
/// run is as it was. It is collective.
template <ConservationLaw Law, int D = Law::dimension>
void change_mesh(Context<Law>& context, const RefinedCells<D>& target,
                 const RegridOperators<Law>& operators) {
  VLBM_ASSERT(nested(context.grid, Index<D>::filled(1), target) == target);
  const Scheme<Law>& scheme = *context.scheme;
  const auto average = [&](const BlocksOf<Law>& fine, const Supply<D>& supply,
                           ParcelOf<Law> parcel) {
    scheme.average(context, fine, supply, operators, parcel);
  };
  const auto convert = [&](const BlocksOf<Law>& level, const Conversion<D>& conversion,
                           const ParentsOf<Law>& parents) {
    scheme.convert(context, level, conversion, parents, operators);
  };
  const RegridRules<D, typename Law::Real> rules{average, convert};

  // New leaves share blocks with the old mesh, and overwrite its ghost cells and ring history.
  List<State<Law>> history;
  context.team.together([&] {
    for_each_history(context, scheme, [&](auto& /*interface*/, auto& face, auto slots) {
      history.push_back(slots.read(face.coarse));
    });
  });
  try {
    build_mesh(context, target, &rules);
  } catch (...) {
    context.engine.abandon();
    release_next_levels(context);
    auto saved = history.begin();
    for_each_history(context, scheme, [&](auto& /*interface*/, auto& face, auto slots) {
      slots.write(face.coarse, *saved++);
    });
    context.engine.share_probes();
    throw;
  }
  context.engine.share_probes();
}

}  // namespace vlbm::detail
