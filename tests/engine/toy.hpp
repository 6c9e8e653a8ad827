// A toy field on the engine, with no law in sight: a `value` that spreads to its neighbours, and a
// `label` that does not stream.
#pragma once

#include <cmath>
#include <concepts>
#include <vector>

#include "support/random.hpp"
#include "vlbm/engine/engine.hpp"

namespace vlbm::test {

template <int D, int Ratio, std::floating_point Real = double>
struct Toy {
  using Level = detail::LevelBlocks<D, Real>;
  enum : int { value, label };

  detail::Team team{1, {}};
  detail::Grid<D> grid;
  detail::Engine<D, Real> engine;

  /// The domain is periodic, and cut into many small blocks.
  Toy(int cells, int levels)
      : grid{Index<D>::filled(cells), Ratio, levels},
        engine(team, grid, {.record = 2, .probes = 1, .streamed = 1},
               detail::child_loops<Ratio, D, Real>(), 3 * Ratio) {
    grid.periodic.fill(true);
  }

  [[nodiscard]] Level& level(int number) { return engine.mesh().levels[number]; }

  [[nodiscard]] detail::RefinedCells<D> random_mesh(Random& random) const {
    detail::RefinedCells<D> refined(grid.levels);
    for (int number = 0; number + 1 < grid.levels; ++number) {
      refined[number] = detail::Region<D>(random.box_in(grid.domain(number), 3));
    }
    return detail::nested(grid, Index<D>::filled(1), refined);
  }

  void build(const detail::RefinedCells<D>& refined) {
    engine.build_next(refined);
    engine.commit();
  }

  /// Calls visit(level, own, cell).
  void for_each_leaf(const auto& visit) {
    for (Level& blocks : engine.mesh().levels) {
      for (int own = 0; own < std::ssize(blocks.blocks); ++own) {
        for (const Box<D>& box : blocks.leaves(own)) {
          for_each_index(box, [&](const Index<D>& cell) { visit(blocks, own, cell); });
        }
      }
    }
  }

  [[nodiscard]] Real& at(const Level& blocks, int own, const Index<D>& cell, int number) const {
    return blocks.array(own, number)[blocks.offset(own, cell)];
  }

  /// Gives a linear field, whose value in a cell is the mean of its children's.
  [[nodiscard]] Real linear(int number, const Index<D>& cell) const {
    const Index<D> inside = grid.wrapped(number, cell);
    double sum = 0;
    for (int axis = 0; axis < D; ++axis) {
      sum += (1 + 3 * axis) * (inside[axis] + 0.5) / detail::power(Ratio, number);
    }
    return static_cast<Real>(sum);
  }

  void fill(Random& random) {
    for_each_leaf([&](const Level& blocks, int own, const Index<D>& cell) {
      at(blocks, own, cell, value) = static_cast<Real>(random.uniform(1, 2));
      at(blocks, own, cell, label) = linear(blocks.number(), cell);
    });
  }

  [[nodiscard]] double total(int number) {
    double sum = 0;
    for_each_leaf([&](const Level& blocks, int own, const Index<D>& cell) {
      sum += at(blocks, own, cell, number) * std::pow(Ratio, -D * blocks.number());
    });
    return sum;
  }

  [[nodiscard]] std::vector<Real> records() {
    std::vector<Real> all;
    for_each_leaf([&](const Level& blocks, int own, const Index<D>& cell) {
      all.push_back(at(blocks, own, cell, value));
      all.push_back(at(blocks, own, cell, label));
    });
    return all;
  }
};

}  // namespace vlbm::test
