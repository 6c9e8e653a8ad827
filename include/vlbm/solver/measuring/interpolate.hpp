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

/// This holds one leaf or none for each link.
template <ConservationLaw Law>
using LeavesByLink = std::array<std::optional<Cell<Law>>, 2 * Law::dimension>;

/// For each link that has a leaf, finds the leaf across that one's face there, on the line through
/// a point. There is none at a wall or a side. This is collective.
template <ConservationLaw Law>
LeavesByLink<Law> leaves_beyond(const Context<Law>& context, const LeavesByLink<Law>& cells,
                                const Point<Law::dimension>& through) {
  using Links = Lattice<Law::dimension>;
  const double finest = context.geometry(context.grid.levels - 1).width;
  std::vector<Point<Law::dimension>> points;
  std::vector<int> links;
  for (int link = 0; link < Links::links; ++link) {
    if (const auto& cell = cells[link]) {
      const int axis = Links::axis(link);
      Point<Law::dimension> x = through;
      x[axis] = cell->centre[axis] + Links::sign(link) * (cell->width + finest) / 2;
      if (x[axis] >= context.domain.lower[axis] && x[axis] <= context.domain.upper[axis]) {
        points.push_back(x);
        links.push_back(link);
      }
    }
  }
  LeavesByLink<Law> beyond;
  for (const FoundLeaf<Law>& found : find_leaves<Law>(context, points)) {
    beyond[links[found.point]] = found.cell;
  }
  return beyond;
}

/// Gives three leaves in a row along each axis, with the cell in the middle if there is gas on both
/// sides. Where there is less room, one stands twice. This is collective.
template <ConservationLaw Law>
std::vector<std::array<Cell<Law>, 3>> rows_through(const Context<Law>& context,
                                                   const Cell<Law>& cell,
                                                   const Point<Law::dimension>& x) {
  LeavesByLink<Law> start;
  start.fill(cell);
  const LeavesByLink<Law> next = leaves_beyond(context, start, x);
  const LeavesByLink<Law> second = leaves_beyond(context, next, x);
  std::vector<std::array<Cell<Law>, 3>> rows;
  for (int below = 0; below < 2 * Law::dimension; below += 2) {
    if (next[below] && next[below + 1]) {
      rows.push_back({*next[below], cell, *next[below + 1]});
    } else {
      const int link = next[below] ? below : below + 1;
      const Cell<Law> middle = next[link].value_or(cell);
      rows.push_back({cell, middle, second[link].value_or(middle)});
    }
  }
  return rows;
}

/// Gives the gradient from one pair of leaves along each axis. Across a level's edge or beside a
/// body, a pair is apart along the other axes too, and that is eliminated.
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

/// Gives the state at a point, from its leaf's and the minmod slopes there. It is exact for a
/// linear field, up to walls and across levels, and does not overshoot at a jump. It is collective.
template <ConservationLaw Law, int Ratio>
[[nodiscard]] State<Law> interpolate(const Hierarchy<Law, Ratio>& levels,
                                     const Point<Law::dimension>& x) {
  const Cell<Law> cell = levels.sample(x);
  const detail::FloatTrapsOff traps_off;
  const auto rows = detail::rows_through(detail::run_of(levels).context, cell, x);
  const auto one = detail::gradient_between(rows, 0);
  const auto slopes = minmod_slope(-one, decltype(one){}, detail::gradient_between(rows, 1));
  State<Law> change{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    change += detail::cast<typename Law::Real>((x[axis] - cell.centroid[axis]) * slopes[axis]);
  }
  return cell.state + detail::admissible_factor(levels.law(), cell.state, change) * change;
}

}  // namespace vlbm
