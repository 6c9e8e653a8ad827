// The state between the centres of cells.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <vector>

#include "vlbm/amr/profile.hpp"
#include "vlbm/solver/hierarchy.hpp"

namespace vlbm {
namespace detail {

/// Collective. The leaf across a cell's face, on the line through a point; nothing at a wall or a
/// side.
template <ConservationLaw Law>
std::optional<Cell<Law>> leaf_beyond(const LevelStack<Law>& stack, const Cell<Law>& cell,
                                     Point<Law::dimension> x, int axis, int sign) {
  const Context<Law>& context = stack.context;
  const double finest = context.geometry(context.grid.levels - 1).width;
  x[axis] = cell.centre[axis] + sign * (cell.width + finest) / 2;
  if (x[axis] < context.domain.lower[axis] || x[axis] > context.domain.upper[axis]) {
    return std::nullopt;
  }
  return find_leaves<Law>(stack, std::span(&x, 1))[0];
}

/// Collective. Three leaves in a row, with the cell in the middle if there is gas on both sides.
/// Where there is less room, one stands twice.
template <ConservationLaw Law>
std::array<Cell<Law>, 3> row_through(const LevelStack<Law>& stack, const Cell<Law>& cell,
                                     const Point<Law::dimension>& x, int axis) {
  const auto below = leaf_beyond(stack, cell, x, axis, -1);
  const auto above = leaf_beyond(stack, cell, x, axis, 1);
  if (below && above) {
    return {*below, cell, *above};
  }
  const Cell<Law> next = below.value_or(above.value_or(cell));
  return {cell, next, leaf_beyond(stack, next, x, axis, below ? -1 : 1).value_or(next)};
}

/// From one pair of leaves along each axis. Across a level's edge or beside a body, a pair is apart
/// along the other axes too, and that is eliminated.
template <ConservationLaw Law, int D = Law::dimension>
Vec<State<Law, double>, D> gradient_between(const std::vector<std::array<Cell<Law>, 3>>& rows,
                                            int first) {
  Vec<Point<D>, D> apart{};
  Vec<State<Law, double>, D> change{};
  for (int axis = 0; axis < D; ++axis) {
    const auto& [from, to] = std::tie(rows[axis][first], rows[axis][first + 1]);
    apart[axis] = to.centroid - from.centroid;
    change[axis] = cast<double>(to.state) - cast<double>(from.state);
  }
  for (int axis = 0; axis < D; ++axis) {
    const double pivot = apart[axis][axis];
    const bool tells = std::abs(pivot) > 0.1 * norm(apart[axis]);
    change[axis] = tells ? change[axis] / pivot : State<Law, double>{};
    apart[axis] = tells ? apart[axis] / pivot : Point<D>{};
    for (int other = 0; other < D; ++other) {
      const double share = other == axis ? 0 : apart[other][axis];
      change[other] -= share * change[axis];
      apart[other] -= share * apart[axis];
    }
  }
  return change;
}

}  // namespace detail

/// The state at a point, from its leaf's and the minmod slopes there. It is exact for a linear
/// field, up to walls and across levels, and does not overshoot at a jump. Collective.
template <ConservationLaw Law, int Ratio>
[[nodiscard]] State<Law> interpolate(const Hierarchy<Law, Ratio>& levels,
                                     const Point<Law::dimension>& x) {
  const Cell<Law> cell = levels.sample(x);
  const detail::Untrapped untrapped;
  std::vector<std::array<Cell<Law>, 3>> rows;
  rows.reserve(Law::dimension);
  for (int axis = 0; axis < Law::dimension; ++axis) {
    rows.push_back(detail::row_through(detail::run_of(levels).stack, cell, x, axis));
  }
  const auto one = detail::gradient_between(rows, 0);
  const auto slopes = minmod_slope(-one, decltype(one){}, detail::gradient_between(rows, 1));
  State<Law> change{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    change += detail::cast<typename Law::Real>((x[axis] - cell.centroid[axis]) * slopes[axis]);
  }
  return cell.state + detail::admissible_factor(levels.law(), cell.state, change) * change;
}

}  // namespace vlbm
