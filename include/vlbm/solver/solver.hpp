// The solver: a hierarchy that runs its own time loop.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <list>
#include <utility>

#include "vlbm/solver/advance.hpp"
#include "vlbm/solver/hierarchy.hpp"
#include "vlbm/solver/subcycle.hpp"

namespace vlbm {

/// The state, its totals and its samples are those of the Hierarchy that this is.
template <ConservationLaw Law, int Ratio = 2>
class Solver : public Hierarchy<Law, Ratio> {
 public:
  /// Checks the set-up, builds the mesh and samples the initial state, at time 0.
  explicit Solver(const Setup<Law>& setup) : Hierarchy<Law, Ratio>(setup) {}

  /// Goes on from where a hierarchy stands.
  explicit Solver(Hierarchy<Law, Ratio>&& levels) : Hierarchy<Law, Ratio>(std::move(levels)) {}

  /// Takes one coarsest step, as long as the waves and max_time_step allow.
  void step() { step_towards(std::numeric_limits<double>::infinity()); }

  /// Does the same, but the last steps land on the time `end` exactly, and there it takes none.
  void step_towards(double end);

  /// Steps until the time is exactly `end`.
  void advance_to(double end) {
    if (!std::isfinite(end)) {
      throw Error(fmt::format("the end time is {}, but must be finite", end));
    }
    do {
      step_towards(end);
    } while (this->time() < end);
  }

  /// Calls an observer after every coarsest step from the next on. An observer may call this too.
  void observe(std::function<void(const Solver&)> observer) {
    if (!observer) {
      throw Error("the observer is empty: pass a callable");
    }
    observers_.push_back(std::move(observer));
  }

 private:
  std::list<std::function<void(const Solver&)>> observers_;  // which stay put while more are added
};

template <ConservationLaw Law, int Ratio>
void Solver<Law, Ratio>::step_towards(double end) {
  if (!take_step(*this, end, [&] { subcycle(*this); })) {
    return;
  }
  if (this->is_time_to_regrid()) {
    this->regrid(this->tag());
  }
  auto observer = observers_.begin();
  for (auto left = observers_.size(); left > 0; --left, ++observer) {
    this->on_all_ranks([&] { (*observer)(*this); });
  }
}

}  // namespace vlbm
