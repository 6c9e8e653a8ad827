// Reading and changing the leaves between steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "vlbm/amr/regrid.hpp"
#include "vlbm/solver/patch.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

/// The states of a box of leaves in one of this rank's blocks, with x fastest.
template <ConservationLaw Law>
void read_states(const Level<Law>& level, int block, const Box<Law::dimension>& box,
                 std::vector<State<Law>>& states) {
  const LinkFields<Law> arriving = level.arriving(block - level.first);
  states.resize(box.size());
  auto next = states.begin();
  for_each_index(row_starts(box), [&](const Index<Law::dimension>& start) {
    const int first = level.layout->offset(block, start);
    for (int offset = first; offset < first + box.extent()[0]; ++offset) {
      *next++ = state_of(arriving.read(offset));
    }
  });
}

/// Calls visit(patch, block) for this rank's leaves, on the calling thread.
template <ConservationLaw Law>
void visit_patches(const Hierarchy<Law>& hierarchy,
                   const std::function<void(Patch<Law>&, int)>& visit) {
  std::vector<State<Law>> states;
  for (const Level<Law>& level : hierarchy.levels) {
    for (int block = level.first; block < level.first + std::ssize(level.blocks); ++block) {
      for (const auto& box : level.layout->blocks[block].leaves) {
        read_states(level, block, box, states);
        Patch<Law> patch(level.number(), box, hierarchy.context.geometry(level.number()), states);
        visit(patch, block);
      }
    }
  }
}

/// Collective.
template <ConservationLaw Law>
State<Law, double> totals(const Hierarchy<Law>& hierarchy) {
  Ledger<Law> ledger;
  visit_patches<Law>(hierarchy, [&](const Patch<Law>& patch, int /*block*/) {
    const double volume = hierarchy.context.geometry(patch.level()).volume();
    for (const State<Law>& w : patch.states()) {
      ledger.add(w, volume);
    }
  });
  return ledger.over_ranks(hierarchy.context.team).value();
}

/// Keeps f - f_eq, but shrinks it with the state: its rounding would swamp a much thinner one.
template <ConservationLaw Law>
Populations<Law> restated(const Law& law, const Populations<Law>& f, const State<Law>& w,
                          double link_speed) {
  const auto before = law.positives(state_of(f));
  const auto after = law.positives(w);
  typename Law::Real kept = 1;
  for (int k = 0; k < after.size; ++k) {
    kept = min(kept, after[k] / before[k]);
  }
  return equilibrium(law, w, link_speed) + kept * non_equilibrium(law, f, link_speed);
}

/// Collective. All changes are checked before any is made.
template <ConservationLaw Law>
void change_states(RunState<Law>& run, const std::function<void(Patch<Law>&)>& change) {
  struct Change {
    int level;
    int own;
    int offset;
    State<Law> state;
  };
  const Context<Law>& context = run.hierarchy.context;
  std::vector<Change> changes;
  std::vector<State<Law>> before;
  context.team.attempt([&] {
    visit_patches<Law>(run.hierarchy, [&](Patch<Law>& patch, int block) {
      const Level<Law>& level = run.hierarchy.levels[patch.level()];
      before.assign(patch.states().begin(), patch.states().end());
      change(patch);
      for_each_index(patch.box(), [&](const Index<Law::dimension>& cell) {
        const auto i = patch.box().place(cell);
        const State<Law>& w = patch.states()[i];
        if (w == before[i]) {
          return;
        }
        if (!is_valid_input(context.law, w)) {
          fail_at(patch.level(), patch.centre(i), run.clock.time,
                  describe_state(context.law, w, "nothing was changed, because the new state"));
        }
        changes.push_back(
            {patch.level(), block - level.first, level.layout->offset(block, cell), w});
      });
    });
  });
  context.team.agree();
  for (const auto& [level, own, offset, w] : changes) {
    const LeafWriter<Law> writer(context, run.hierarchy.levels[level], own);
    writer.write(offset,
                 restated(context.law, writer.arriving.read(offset), w, run.clock.link_speed));
  }
  std::array changed{changes.empty() ? 0.0 : 1.0};
  context.team.network().maximum(changed);
  run.clock.restless = run.clock.restless || changed[0] > 0;
}

/// The leaf that holds a point, if this rank has it. A point on a face belongs to the cell above.
template <ConservationLaw Law>
std::optional<Cell<Law>> own_leaf_at(const Hierarchy<Law>& hierarchy,
                                     const Point<Law::dimension>& x) {
  const Context<Law>& context = hierarchy.context;
  const int finest = context.grid.levels - 1;
  Index<Law::dimension> cell{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const double cells = context.grid.domain(finest).upper[axis];
    const double place = context.geometry(finest).cells_from_lower(axis, x[axis]);
    require(place >= -1e-9 * cells && place <= (1 + 1e-9) * cells,
            "the point {} is outside the domain: sample between {} and {}", text(x),
            text(context.domain.lower), text(context.domain.upper));
    cell[axis] = static_cast<int>(std::clamp(place, 0.0, cells - 1));
  }
  for (int number = finest; number >= 0; --number, cell = cell / context.grid.ratio) {
    const Level<Law>& level = hierarchy.levels[number];
    if (!level.layout->leaves.contains(cell)) {
      continue;
    }
    const int block = level.layout->find(coarsened(single(cell), level.layout->shape.cells).lower);
    if (level.owner(block) == context.team.rank()) {
      const auto geometry = context.geometry(number);
      const auto f = level.arriving(block - level.first).read(level.layout->offset(block, cell));
      return Cell<Law>{number, geometry.centre(cell), geometry.width, state_of(f)};
    }
  }
  return std::nullopt;
}

/// Collective. The leaves that hold the points, in their order, leaving out points in obstacles.
template <ConservationLaw Law>
std::vector<Cell<Law>> leaves_at(const Hierarchy<Law>& hierarchy,
                                 std::span<const Point<Law::dimension>> points) {
  struct Found {
    std::size_t point;
    Cell<Law> cell;
  };
  std::vector<Found> found;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (const auto cell = own_leaf_at(hierarchy, points[i])) {
      found.push_back({i, *cell});
    }
  }
  found = hierarchy.context.team.template gather<Found>(found);
  std::sort(found.begin(), found.end(),
            [](const auto& a, const auto& b) { return a.point < b.point; });
  std::vector<Cell<Law>> cells;
  cells.reserve(found.size());
  for (const Found& one : found) {
    cells.push_back(one.cell);
  }
  return cells;
}

}  // namespace vlbm::detail
