// Refuses a mesh that cannot fit, before the system kills the program for trying.
#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

#include "support/ranks.hpp"
#include "vlbm/solver/setup.hpp"

namespace examples {

/// Collective. Counts only the populations of the base grid or the largest fixed region, and grants
/// each rank a whole machine, so it never refuses a run that would fit.
template <vlbm::ConservationLaw Law>
void require_memory(const vlbm::Setup<Law>& setup, int ratio) {
  const auto& domain = setup.domain;
  const auto cells_in = [&](const auto& box, int level) {
    double cells = 1;
    for (int axis = 0; axis < Law::dimension; ++axis) {
      cells *= std::pow(ratio, level) * domain.cells[axis] * (box.upper[axis] - box.lower[axis]) /
               (domain.upper[axis] - domain.lower[axis]);
    }
    return cells;
  };
  double cells = cells_in(domain, 0);
  for (const auto& region : setup.refinement.regions) {
    cells = std::max(cells, cells_in(region, region.level));
  }
  const double needed = cells * 2 * Law::dimension * sizeof(vlbm::State<Law>);
  const double present = sum_over_ranks(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                        static_cast<double>(sysconf(_SC_PAGESIZE)));
  if (needed > present) {
    throw vlbm::Error(
        fmt::format("{:.3g} cells need over {:.3g} GB, but there are {:.3g} GB of memory: use "
                    "fewer cells or levels",
                    cells, needed / 1e9, present / 1e9));
  }
}

}  // namespace examples
