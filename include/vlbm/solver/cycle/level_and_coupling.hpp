// The parts of a Hierarchy that a sub-cycle calls on. They are handles, valid as long as it is. All
// their calls are collective, and throw an Error that names the call that is due if they are not.
#pragma once

#include "vlbm/amr/coupling/ring_gravity.hpp"
#include "vlbm/core/inner.hpp"
#include "vlbm/level/step.hpp"
#include "vlbm/solver/cycle/coarsest_step.hpp"

namespace vlbm {
namespace detail {

/// Whether a level is in its first step of the coarsest one. That changes the link speed, and its
/// boundaries have been sampled already.
inline bool is_opening(const CallOrder& order, int level) {
  return level == 0 || (order.substep(level) == 0 && is_opening(order, level - 1));
}

template <int Ratio, ConservationLaw Law>
LevelStep<Law> present_step(const RunState<Law>& run, int level) {
  LevelStep<Law> step{run.clock.time, run.step.duration, run.settings};
  for (int finer = 1; finer <= level; ++finer) {
    step.duration /= Ratio;
    step.time += run.order.substep(finer) * step.duration;
  }
  if (!is_opening(run.order, level)) {
    step.settings.old_link_speed = step.settings.link_speed;
  }
  return step;
}

/// Does work(step) if the call is due, and streams the level if it then lacks nothing.
template <int Ratio, ConservationLaw Law, std::invocable<LevelStep<Law>> Work>
void perform(RunState<Law>& run, const Call& call, const Work& work) {
  run.expect(call);
  const Stopwatch stopwatch(run.statistics.seconds);
  run.order.perform([&] {
    const LevelStep<Law> step = present_step<Ratio>(run, call.level);
    work(step);
    if (run.order.completes_level()) {
      stream_level(run.stack.context, run.stack.levels[call.level], step);
    }
  });
}

}  // namespace detail

/// The leaves of one width.
template <ConservationLaw Law, int Ratio = 2>
class Level {
 public:
  /// One step of this level with the set-up's collision, boundaries and source. If there is a finer
  /// level, the step is complete after the reflux from there.
  void collide_and_stream() const { step_with(run_->stack.context.kernel); }

  /// The same with another collision. It must store what the set-up's does: a fixed beta or your
  /// own Collision can stand in for any BGK, and a sensor for one of its own type.
  void collide_and_stream(const Relaxation<Law>& collision) const {
    const auto& kernel = detail::inner_of(collision);
    detail::require(kernel.can_replace(run_->stack.context.kernel),
                    "this collision needs other data in each cell than the set-up's stores: make "
                    "it the set-up's `relaxation`");
    step_with(kernel);
  }

 private:
  friend detail::Inner;
  Level(detail::RunState<Law>& run, int number) : run_(&run), number_(number) {}

  void step_with(const detail::SweepKernel<Law>& kernel) const;

  detail::RunState<Law>* run_;
  int number_;
};

/// What joins a level to the next finer one.
template <ConservationLaw Law, int Ratio = 2>
class Coupling {
 public:
  /// After the coarse level's collide_and_stream: finds what enters the fine level in each of its
  /// sub-steps. The default is the operator `reconstruct`.
  template <Reconstruction<Law> Rule = detail::LinearReconstruction<Ratio>>
  void reconstruct(const Rule& rule = {}) const {
    detail::perform<Ratio>(*run_, {detail::Call::reconstruct, number_}, [&](const auto& step) {
      detail::reconstruct_interface<Ratio>(run_->stack, number_, step.settings, rule);
    });
  }

  /// After the fine level's last sub-step: gives the coarse level what left the fine one. The
  /// default is the operator `Reflux`.
  template <Restriction<Law> Rule = detail::MeanReflux<Law, Ratio>>
  void reflux(const Rule& rule = {}) const {
    detail::perform<Ratio>(*run_, {detail::Call::reflux, number_}, [&](const auto& /*step*/) {
      detail::reflux_interface<Ratio>(run_->stack, number_, rule);
    });
  }

 private:
  friend detail::Inner;
  Coupling(detail::RunState<Law>& run, int number) : run_(&run), number_(number) {}

  detail::RunState<Law>* run_;
  int number_;
};

template <ConservationLaw Law, int Ratio>
void Level<Law, Ratio>::step_with(const detail::SweepKernel<Law>& kernel) const {
  auto& stack = run_->stack;
  detail::perform<Ratio>(*run_, {detail::Call::collide_and_stream, number_}, [&](const auto& step) {
    detail::LevelData<Law>& level = stack.levels[number_];
    if (!detail::is_opening(run_->order, number_)) {
      detail::sample_boundaries(stack.context, level, step.time);
    }
    detail::collide_level(stack.context, level, kernel, step, [&](int own, int thread) {
      if (number_ > 0) {
        detail::cross_to_coarser<Ratio>(stack, level, own, thread, run_->order.substep(number_),
                                        step.settings.link_speed);
      }
    });
  });
}

}  // namespace vlbm
