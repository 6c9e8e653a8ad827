// The solver: a set-up, advanced in time.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "vlbm/core/inner.hpp"
#include "vlbm/solver/access.hpp"
#include "vlbm/solver/patch.hpp"
#include "vlbm/solver/run.hpp"
#include "vlbm/solver/setup.hpp"
#include "vlbm/solver/start.hpp"
#include "vlbm/solver/time_step.hpp"

namespace vlbm {

/// Over MPI, every rank makes the same calls with the same arguments, but for_each_cell and
/// for_each_patch, which show a rank its own leaves, and the plain getters.
template <ConservationLaw Law, int Ratio = 2>
class Solver {
  static_assert(Ratio >= 1, "the refinement ratio is a whole number from 1 up");

 public:
  static constexpr int dimension = Law::dimension;
  static constexpr int ratio = Ratio;

  /// Checks the set-up, builds the mesh and samples the initial state, at time 0.
  explicit Solver(const Setup<Law>& setup);

  /// For read_checkpoint.
  explicit Solver(std::unique_ptr<detail::RunState<Law>> run) : inner_(std::move(run)) {}

  /// Takes one coarsest step, as long as the waves and max_time_step allow.
  void step() { step_towards(std::numeric_limits<double>::infinity()); }

  /// The same, but the last steps land on the time `end` exactly, and there it takes none.
  void step_towards(double end);

  /// Steps until the time is exactly `end`.
  void advance_to(double end);

  /// Calls an observer after every coarsest step from now on.
  void observe(std::function<void(const Solver&)> observer) {
    detail::require(static_cast<bool>(observer), "the observer is empty: pass a callable");
    observers_.push_back(std::move(observer));
  }

  void set_max_time_step(double longest) {
    detail::validate_time_step(longest);
    inner_->max_time_step = longest;
  }

  [[nodiscard]] const Law& law() const { return inner_->hierarchy.context.law; }
  [[nodiscard]] const Domain<dimension>& domain() const { return inner_->hierarchy.context.domain; }
  [[nodiscard]] double time() const { return inner_->clock.time; }
  [[nodiscard]] std::int64_t steps() const { return inner_->clock.steps; }
  [[nodiscard]] const Statistics& statistics() const { return inner_->statistics; }

  /// Of the last step; infinite before the first.
  [[nodiscard]] double link_speed() const { return inner_->clock.link_speed; }

  /// The number of leaves on each level, over all ranks.
  [[nodiscard]] std::vector<std::int64_t> cell_counts() const;

  /// The integral of the state over the domain, summed without rounding.
  [[nodiscard]] State<Law, double> totals() const;

  /// What has entered through boundaries and obstacles, less what has left. Without sources and
  /// changes by the host, the totals at the start plus this are the totals now.
  [[nodiscard]] State<Law, double> net_inflow() const;

  /// The leaf that holds a point.
  [[nodiscard]] Cell<Law> sample(const Point<dimension>& point) const;

  /// The leaves at evenly spaced points, both ends included. Points in obstacles are left out.
  [[nodiscard]] std::vector<Cell<Law>> sample_line(const Point<dimension>& from,
                                                   const Point<dimension>& to, int points) const;

  /// These visit every leaf once, on the calling thread, in no promised order.
  void for_each_cell(const std::function<void(const Cell<Law>&)>& visit) const;
  void for_each_patch(const std::function<void(const Patch<Law>&)>& visit) const;

  /// These let a callable change the leaves' states. If one is not admissible, or the callable
  /// throws, nothing is changed.
  void modify_cells(const std::function<void(Cell<Law>&)>& change);
  void modify_patches(const std::function<void(Patch<Law>&)>& change);

 private:
  friend detail::Inner;
  std::unique_ptr<detail::RunState<Law>> inner_;
  std::vector<std::function<void(const Solver&)>> observers_;
};

namespace detail {

/// Throws if a failed step has left no valid state.
template <ConservationLaw Law, int Ratio>
RunState<Law>& run_of(const Solver<Law, Ratio>& solver) {
  inner_of(solver)->require_intact();
  return *inner_of(solver);
}

}  // namespace detail

template <ConservationLaw Law, int Ratio>
Solver<Law, Ratio>::Solver(const Setup<Law>& setup)
    : inner_(std::make_unique<detail::RunState<Law>>(setup, Ratio)) {
  detail::start<Ratio>(*inner_, detail::inner_of(setup.initial));
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::step_towards(double end) {
  if (!detail::take_step<Ratio>(*inner_, end)) {
    return;
  }
  const detail::Team& team = inner_->hierarchy.context.team;
  for (const auto& observer : observers_) {
    team.attempt([&] { observer(*this); });
    team.agree();
  }
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::advance_to(double end) {
  detail::require(detail::is_finite(end), "the end time is {}, but must be finite", end);
  do {
    step_towards(end);
  } while (time() < end);
}

template <ConservationLaw Law, int Ratio>
std::vector<std::int64_t> Solver<Law, Ratio>::cell_counts() const {
  std::vector<std::int64_t> counts;
  for (const auto& level : inner_->hierarchy.layout) {
    counts.push_back(level.leaves.size());
  }
  return counts;
}

template <ConservationLaw Law, int Ratio>
State<Law, double> Solver<Law, Ratio>::totals() const {
  return detail::totals(detail::run_of(*this).hierarchy);
}

template <ConservationLaw Law, int Ratio>
State<Law, double> Solver<Law, Ratio>::net_inflow() const {
  return inner_->inflow.over_ranks(inner_->hierarchy.context.team).value();
}

template <ConservationLaw Law, int Ratio>
Cell<Law> Solver<Law, Ratio>::sample(const Point<dimension>& point) const {
  const auto cells = detail::leaves_at(detail::run_of(*this).hierarchy, std::span(&point, 1));
  detail::require(!cells.empty(), "the point {} is inside the obstacle: sample in the fluid",
                  detail::text(point));
  return cells.front();
}

template <ConservationLaw Law, int Ratio>
std::vector<Cell<Law>> Solver<Law, Ratio>::sample_line(const Point<dimension>& from,
                                                       const Point<dimension>& to,
                                                       int points) const {
  detail::require_between(points, 2, 1 << 24, "the number of points on a line");
  std::vector<Point<dimension>> line(points);
  for (int i = 0; i < points; ++i) {
    line[i] = from + (i / (points - 1.0)) * (to - from);
  }
  return detail::leaves_at<Law>(detail::run_of(*this).hierarchy, line);
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::for_each_cell(const std::function<void(const Cell<Law>&)>& visit) const {
  for_each_patch([&](const Patch<Law>& patch) {
    for (std::size_t i = 0; i < patch.states().size(); ++i) {
      visit(patch.cell(i));
    }
  });
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::for_each_patch(const std::function<void(const Patch<Law>&)>& visit) const {
  detail::visit_patches<Law>(detail::run_of(*this).hierarchy,
                             [&](const Patch<Law>& patch, int /*block*/) { visit(patch); });
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::modify_cells(const std::function<void(Cell<Law>&)>& change) {
  modify_patches([&](Patch<Law>& patch) {
    for (std::size_t i = 0; i < patch.states().size(); ++i) {
      Cell<Law> cell = patch.cell(i);
      change(cell);
      patch.states()[i] = cell.state;
    }
  });
}

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::modify_patches(const std::function<void(Patch<Law>&)>& change) {
  detail::change_states(detail::run_of(*this), change);
  detail::share_probes<Ratio>(inner_->hierarchy);
}

}  // namespace vlbm
