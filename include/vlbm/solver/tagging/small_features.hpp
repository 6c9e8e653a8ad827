// Finds where the initial state has features that fall between the centres of the coarsest cells,
// which no tagger could see.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "vlbm/physics/scales.hpp"
#include "vlbm/solver/initial_state.hpp"
#include "vlbm/solver/tagging/wanted_mesh.hpp"

namespace vlbm::detail {

/// Gives the finest level whose every cell can be afforded a look.
template <int D>
int scanned_level(const Grid<D>& grid) {
  const double base_cells = volume(grid.cells);
  const double most_samples = std::min(0x1p24, 4096 * base_cells);
  int level = 0;
  while (level + 1 < grid.levels &&
         base_cells * std::pow(grid.ratio, D * (level + 1)) <= most_samples) {
    ++level;
  }
  return level;
}

/// Gives the box of a coarsest cell's descendants on `level` whose states lie far outside the range
/// of the coarsest cells around it.
template <ConservationLaw Law, int D>
std::optional<Box<D>> hidden_in(const Context<Law>& context, const InitialRule<Law>& initial,
                                const Index<D>& coarse, int level) {
  constexpr double unseen_share = 1e-3;
  const Grid<D>& grid = context.grid;
  const auto for_each_state = [&](int on, const Box<D>& box, const auto& visit) {
    const auto geometry = context.geometry(on);
    const int factor = power(grid.ratio, grid.levels - 1 - on);
    const Region<D>& solid = grid.solid[grid.levels - 1];
    for_each_index(box, [&](const Index<D>& cell) {
      if (solid.empty() || !solid.contains(factor * cell + Index<D>::filled(factor / 2))) {
        visit(cell, initial.at(context.law, geometry.centre(cell)));
      }
    });
  };
  State<Law> highest = State<Law>::filled(-INFINITY);
  State<Law> minus_lowest = highest;
  State<Law> scales{};
  for_each_state(0, intersection(grown(single(coarse), 1), grid.domain(0)),
                 [&](const Index<D>& cell, const State<Law>& w) {
                   highest = max(highest, w);
                   minus_lowest = max(minus_lowest, -w);
                   scales = cell == coarse ? component_scales(context.law, w) : scales;
                 });
  const State<Law> margin = highest + minus_lowest + unseen_share * scales;
  std::optional<Box<D>> found;
  for_each_state(level, refined(single(coarse), power(grid.ratio, level)),
                 [&](const Index<D>& cell, const State<Law>& w) {
                   const State<Law> beyond = max(w - highest, -w - minus_lowest) - margin;
                   if (std::any_of(beyond.begin(), beyond.end(), [](auto by) { return by > 0; })) {
                     found = hull(found.value_or(single(cell)), single(cell));
                   }
                 });
  return found;
}

/// Gives the cells within one width of a point.
template <int D>
Box<D> cells_around(const Geometry<D>& geometry, const Point<D>& point) {
  constexpr double rounding = 1e-6;
  Box<D> box;
  for (int axis = 0; axis < D; ++axis) {
    const double place = geometry.cells_from_lower(axis, point[axis]);
    box.lower[axis] = static_cast<int>(std::floor(place - 1 + rounding));
    box.upper[axis] = static_cast<int>(std::ceil(place + 1 - rounding));
  }
  return box;
}

/// Gives the mesh that shows those features, and the seeds, to the tagger. It is collective.
template <ConservationLaw Law, int D>
[[gnu::cold]] RefinedCells<D> small_features(const Context<Law>& context,
                                             const InitialRule<Law>& initial, const Index<D>& tile,
                                             const std::vector<Point<D>>& seeds) {
  const Grid<D>& grid = context.grid;
  const Team& team = context.team;
  FoundTiles<D> found(grid.levels, team.threads());
  const auto show = [&](const Box<D>& box, int level, int thread) {
    add_tiles(grid, level - 1, tile, coarsened(box, grid.ratio), found.of(level - 1, thread));
  };
  for (const Point<D>& seed : seeds) {
    show(cells_around(context.geometry(grid.levels - 1), seed), grid.levels - 1, 0);
  }
  if (const int level = scanned_level(grid); level > 0 && grid.ratio > 1) {
    team.for_each(grid.cells[D - 1], [&](int slice, int thread) {
      if (slice % team.ranks() != team.rank()) {
        return;
      }
      Box<D> cells = grid.domain(0);
      cells.lower[D - 1] = slice;
      cells.upper[D - 1] = slice + 1;
      for_each_index(cells, [&](const Index<D>& cell) {
        if (const auto hidden = hidden_in(context, initial, cell, level)) {
          show(*hidden, level, thread);
        }
      });
    });
  }
  team.agree();
  RefinedCells<D> refined_cells(grid.levels);
  for (int level = 0; level + 1 < grid.levels; ++level) {
    refined_cells[level] = found.joined(team, level);
  }
  return nested(grid, tile, refined_cells);
}

}  // namespace vlbm::detail
