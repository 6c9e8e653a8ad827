// What flows through a flat piece of the domain: a mass flow, a thrust.
#pragma once

#include <algorithm>
#include <cmath>

#include "vlbm/core/text.hpp"
#include "vlbm/solver/hierarchy.hpp"

namespace vlbm {

/// In plain 2-D, its values are for a unit depth.
template <ConservationLaw Law>
struct CrossSection {
  double area;              ///< of the gas
  State<Law, double> flux;  ///< the law's, pressure included, integrated over that area
};

namespace detail {

/// Gives the axis across a flat box.
template <int D>
int normal_of(const Domain<D>& domain, const Point<D>& lower, const Point<D>& upper) {
  const Point<D> extent = upper - lower;
  const auto normal = static_cast<int>(std::find(extent.begin(), extent.end(), 0) - extent.begin());
  require(std::count_if(extent.begin(), extent.end(), [](double x) { return x > 0; }) == D - 1 &&
              normal < D,
          "a cross-section runs from {} to {}, but must be flat: make the corners equal along one "
          "axis, and the second higher along the others",
          text(lower), text(upper));
  require(lower[normal] >= domain.lower[normal] && lower[normal] <= domain.upper[normal],
          "a cross-section is at {} = {}, but the domain runs from {} to {}: move it",
          "xyz"[normal], lower[normal], domain.lower[normal], domain.upper[normal]);
  return normal;
}

}  // namespace detail

/// Gives the cross-section of the present flow between two corners that agree along one axis, and
/// in the direction of that axis. It is summed over the leaves that the plane meets. It is
/// collective.
template <ConservationLaw Law, int Ratio>
[[nodiscard]] CrossSection<Law> cross_section(const Hierarchy<Law, Ratio>& levels,
                                              const Point<Law::dimension>& lower,
                                              const Point<Law::dimension>& upper) {
  const auto& context = detail::run_of(levels).context;
  const int normal = detail::normal_of(levels.domain(), lower, upper);
  const detail::FloatTrapsOff traps_off;
  const int finest = context.grid.levels - 1;
  const int finest_layer = detail::finest_index(context, normal, lower[normal]);
  detail::ExactTotals<Law> flux;
  detail::ExactSum area;
  levels.for_each_patch([&](const Patch<Law>& patch) {
    Box<Law::dimension> layer = patch.box();
    layer.lower[normal] = finest_layer / detail::power(Ratio, finest - patch.level());
    layer.upper[normal] = layer.lower[normal] + 1;
    for_each_index(detail::intersection(layer, patch.box()), [&](const auto& index) {
      const Cell<Law> cell = patch.cell(patch.box().place(index));
      double part = cell.volume() / cell.width;
      for (int axis = 0; axis < Law::dimension; ++axis) {
        // The gas of a cut cell is taken to reach from its nearer face to as far beyond its
        // centroid.
        const double span = cell.width - 2 * std::abs(cell.centroid[axis] - cell.centre[axis]);
        const auto share_below = [&](double x) {
          return std::clamp((x - cell.centroid[axis]) / std::max(span, 1e-9 * cell.width), -0.5,
                            0.5);
        };
        part *= axis == normal ? 1 : share_below(upper[axis]) - share_below(lower[axis]);
      }
      area.add(part);
      flux.add(levels.law().flux(cell.state, normal), part);
    });
  });
  const State<Law, double> total = flux.over_ranks(context.team).value();
  context.team.sum({&area, 1});
  return {area.value(), total};
}

}  // namespace vlbm
