// Tells when a flow has stopped changing.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "vlbm/solver/loads.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {
namespace detail {

inline constexpr double steady_tolerance = 1e-3;

}  // namespace detail

/// Call it after each step. Whenever the fastest wave has had time to cross the domain, it compares
/// the flow at a few thousand points, and the force on each body, with the last ones. A shock's
/// flicker thus counts for little, and a slow drift for much.
template <ConservationLaw Law>
class Steadiness {
  static constexpr int dimension = Law::dimension;

 public:
  explicit Steadiness(double tolerance = detail::steady_tolerance) : tolerance_(tolerance) {
    detail::require(tolerance > 0,
                    "the tolerance for steady flow is {}, but must be above 0: the default is {}",
                    tolerance, detail::steady_tolerance);
  }

  /// Collective. Whether the last comparison found a change within the tolerance.
  template <int Ratio>
  bool operator()(const Hierarchy<Law, Ratio>& levels) {
    if (levels.time() >= due_ && levels.steps() > 0) {
      const detail::Untrapped untrapped;
      compare(levels);
    }
    return change_ <= tolerance_;
  }

 private:
  /// They fill the domain evenly, by powers of a number that is far from all fractions.
  static std::vector<Point<dimension>> points_in(const Domain<dimension>& domain) {
    std::vector<Point<dimension>> points(4096, domain.lower);
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (int axis = 0; axis < dimension; ++axis) {
        const double share =
            std::fmod(0.5 + static_cast<double>(i) * std::pow(0.8191725133961645, axis + 1), 1);
        points[i][axis] += share * (domain.upper[axis] - domain.lower[axis]);
      }
    }
    return points;
  }

  template <int Ratio>
  void compare(const Hierarchy<Law, Ratio>& levels) {
    const detail::RunState<Law>& run = detail::run_of(levels);
    const auto cells = detail::leaves_at<Law>(run.stack, points_in(levels.domain()));
    const auto forces = loads(levels);
    const Point<dimension> size = levels.domain().upper - levels.domain().lower;
    const double length = *std::max_element(size.begin(), size.end());
    // No force is known better than the rounding of the pressure on a side of the domain.
    const double noise = 64 * std::numeric_limits<typename Law::Real>::epsilon() *
                         momentum_flux(levels.law(), cells) *
                         std::pow(length, dimension - 1 + run.stack.context.radial.power);
    if (due_ > 0) {
      change_ = change_in_flow(levels.law(), cells);
      for (std::size_t body = 0; body < forces.size(); ++body) {
        const double change = norm(forces[body].force() - forces_[body].force());
        // A force that should be zero is measured against a tenth of its largest.
        largest_force_ = std::max(largest_force_, norm(forces[body].force()));
        change_ = std::max(change_, change > noise ? change / std::max(norm(forces[body].force()),
                                                                       largest_force_ / 10)
                                                   : 0);
      }
    }
    cells_ = cells;
    forces_ = forces;
    due_ = levels.time() + length / run.clock.extremes.wave_speed;
  }

  static double momentum_flux(const Law& law, const std::vector<Cell<Law>>& cells) {
    if constexpr (detail::IsEuler<Law>) {
      return cells.empty() ? 0 : detail::flux_magnitudes(law, cells[0].state)[Law::momentum];
    } else {
      return 0;
    }
  }

  /// The mean over the points. A component's size is its own, or what its flux puts on the links.
  [[nodiscard]] double change_in_flow(const Law& law, const std::vector<Cell<Law>>& cells) const {
    double sum = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const State<Law>& w = cells[i].state;
      State<Law> size = max(max(w, -w), detail::flux_magnitudes(law, w) / law.wave_speed(w));
      std::fill(size.begin() + detail::first_scalar<Law>(), size.end(), w[0]);
      double largest = 0;
      for (int k = 0; k < Law::components; ++k) {
        const double change = std::abs(w[k] - cells_[i].state[k]);
        largest =
            change > 0 ? std::max(largest, change / std::max<double>(change, size[k])) : largest;
      }
      sum += largest / static_cast<double>(cells.size());
    }
    return sum;
  }

  double tolerance_;
  double due_ = 0;
  double change_ = INFINITY;
  double largest_force_ = 0;
  std::vector<Cell<Law>> cells_;
  std::vector<Load<dimension>> forces_;
};

/// Steps until the flow is steady, or else to the time `end`. Says whether it is.
template <ConservationLaw Law, int Ratio>
[[nodiscard]] bool advance_to_steady(Solver<Law, Ratio>& solver, double end,
                                     double tolerance = detail::steady_tolerance) {
  for (Steadiness<Law> is_steady(tolerance); !is_steady(solver); solver.step_towards(end)) {
    if (solver.time() >= end) {
      return false;
    }
  }
  return true;
}

}  // namespace vlbm
