// Where a shock stands.
#pragma once

#include <algorithm>
#include <cmath>

#include "vlbm/core/vector.hpp"

namespace examples {

/// Collective. How far from a point in the wind, towards another, the density first comes half way
/// up to that behind the shock. NaN if it never does.
template <int D>
double distance_to_shock(const auto& solver, const vlbm::Point<D>& from, const vlbm::Point<D>& to,
                         double density_behind) {
  const auto cells = solver.sample_line(from, to, 8192);
  const auto density = [](const auto& cell) { return cell.state[0]; };
  const double half_way = (density(cells.front()) + density_behind) / 2;
  const auto behind =
      std::ranges::find_if(cells, [&](const auto& cell) { return density(cell) > half_way; });
  if (behind == cells.begin() || behind == cells.end()) {
    return NAN;
  }
  const auto distance = [&](const auto& cell) {
    return dot(cell.centre - from, to - from) / norm(to - from);
  };
  return std::lerp(distance(behind[-1]), distance(*behind),
                   (half_way - density(behind[-1])) / (density(*behind) - density(behind[-1])));
}

}  // namespace examples
