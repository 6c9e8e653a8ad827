// Reading and changing the leaves between steps.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "vlbm/level/storage/leaf_writer.hpp"
#include "vlbm/solver/patch.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

/// The states of a box of leaves in one of this rank's blocks, with x fastest.
template <ConservationLaw Law>
void read_states(const LevelData<Law>& level, int block, const Box<Law::dimension>& box,
                 std::vector<State<Law>>& states) {
  states.resize(box.size());
  auto next = states.begin();
  with_cells(level, block - level.first, [&](const auto& records) {
    for_each_index(row_starts(box), [&](const Index<Law::dimension>& start) {
      const int first = level.layout->offset(block, start);
      for (int offset = first; offset < first + box.extent()[0]; ++offset) {
        *next++ = records.state(records.read(offset));
      }
    });
  });
}

/// Calls visit(patch, block) for this rank's leaves, on the calling thread.
template <ConservationLaw Law>
void visit_patches(const LevelStack<Law>& stack,
                   const std::function<void(Patch<Law>&, int)>& visit) {
  std::vector<State<Law>> states;
  for (const LevelData<Law>& level : stack.levels) {
    for (int block = level.first; block < level.first + std::ssize(level.blocks); ++block) {
      for (const auto& box : level.layout->blocks[block].leaves) {
        read_states(level, block, box, states);
        Patch<Law> patch(level.number(), box, stack.context.measure(level.number()), states);
        visit(patch, block);
      }
    }
  }
}

/// Keeps f - f_eq, but shrinks it with the state: its rounding would swamp a much thinner one.
template <Arrays Fields, ConservationLaw Law, IsVec Record>
Record restated(const Law& law, const Record& record, const State<Law>& w, double link_speed) {
  const auto before = law.positives(Fields::state(record));
  const auto after = law.positives(w);
  typename Law::Real kept = 1;
  for (int k = 0; k < after.size; ++k) {
    kept = min(kept, after[k] / before[k]);
  }
  return Fields::in_equilibrium(law, w, link_speed) +
         kept * off_equilibrium<Fields>(law, record, link_speed);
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
  const Context<Law>& context = run.stack.context;
  std::vector<Change> changes;
  std::vector<State<Law>> before;
  context.team.together([&] {
    visit_patches<Law>(run.stack, [&](Patch<Law>& patch, int block) {
      const LevelData<Law>& level = run.stack.levels[patch.level()];
      before.assign(patch.states().begin(), patch.states().end());
      change(patch);
      const Untrapped untrapped;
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
  for (const Change& one : changes) {
    const LevelData<Law>& level = run.stack.levels[one.level];
    with_cells(level, one.own, [&]<Arrays Fields>(const Fields& records) {
      LeafWriter(context, level, one.own, records)
          .write(one.offset, restated<Fields>(context.law, records.read(one.offset), one.state,
                                              run.clock.link_speed));
    });
  }
  std::array changed{changes.empty() ? 0.0 : 1.0};
  context.team.network().maximum(changed);
  run.clock.restless = run.clock.restless || changed[0] > 0;
  run.expected.reset();
}

/// The leaf that holds a point, if this rank has it. A point on a face belongs to the cell above.
template <ConservationLaw Law>
std::optional<Cell<Law>> own_leaf_at(const LevelStack<Law>& stack, const Point<Law::dimension>& x) {
  const Context<Law>& context = stack.context;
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
    const LevelData<Law>& level = stack.levels[number];
    if (!level.layout->leaves.contains(cell)) {
      continue;
    }
    const int block = level.layout->find(coarsened(single(cell), level.layout->shape.cells).lower);
    VLBM_ASSERT(block >= 0);
    if (level.owner(block) == context.team.rank()) {
      return leaf_of<Law>(number, context.measure(number), cell,
                          state_in(level, block - level.first, level.layout->offset(block, cell)));
    }
  }
  return std::nullopt;
}

/// Collective. For each point, the leaf that holds it, or nothing in a solid.
template <ConservationLaw Law>
std::vector<std::optional<Cell<Law>>> find_leaves(const LevelStack<Law>& stack,
                                                  std::span<const Point<Law::dimension>> points) {
  struct Found {
    std::size_t point;
    Cell<Law> cell;
  };
  stack.context.team.agree();
  std::vector<Found> found;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (const auto cell = own_leaf_at(stack, points[i])) {
      found.push_back({i, *cell});
    }
  }
  std::vector<std::optional<Cell<Law>>> cells(points.size());
  for (const Found& one : stack.context.team.template gather<Found>(found)) {
    cells[one.point] = one.cell;
  }
  return cells;
}

/// Collective. The same, leaving out points in solids.
template <ConservationLaw Law>
std::vector<Cell<Law>> leaves_at(const LevelStack<Law>& stack,
                                 std::span<const Point<Law::dimension>> points) {
  std::vector<Cell<Law>> cells;
  for (const auto& cell : find_leaves(stack, points)) {
    if (cell) {
      cells.push_back(*cell);
    }
  }
  return cells;
}

}  // namespace vlbm::detail
