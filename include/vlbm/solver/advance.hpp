// Advances all levels by one coarsest step: chooses its length, and repeats it if a wave outruns
// it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "vlbm/amr/prime.hpp"
#include "vlbm/solver/backup.hpp"
#include "vlbm/solver/link_speed.hpp"
#include "vlbm/solver/run.hpp"
#include "vlbm/solver/subcycle.hpp"

namespace vlbm::detail {

/// Collective. Samples the boundaries, and gives the waves that the coming step must expect.
template <ConservationLaw Law>
Extremes<Law> expected_waves(RunState<Law>& run) {
  Context<Law>& context = run.hierarchy.context;
  for (Level<Law>& level : run.hierarchy.levels) {
    sample_boundaries(context, level, run.clock.time);
  }
  if (run.clock.restless) {
    measure_waves(run.hierarchy);
  }
  Extremes<Law> waves = context.collect_extremes();
  waves.include(run.clock.extremes);
  return waves;
}

/// A copy costs about one step of every level. That is worth it when waves are speeding up, or when
/// the finest level takes so many steps that they could do so unseen.
template <int Ratio, ConservationLaw Law>
bool needs_backup(const RunState<Law>& run) {
  constexpr int many_steps = 16;
  const int finest_steps = power(Ratio, run.hierarchy.depth() - 1);
  return finest_steps >= many_steps || (finest_steps > 1 && run.clock.restless);
}

template <int Ratio, ConservationLaw Law>
void accept_step(RunState<Law>& run, const Step<Law>& step, const Extremes<Law>& seen) {
  Clock<Law>& clock = run.clock;
  clock.restless = seen.wave_speed >
                   clock.extremes.wave_speed * (1 + tolerated_growth(run.courant, Law::dimension));
  clock.extremes = seen;
  clock.link_speed = step.settings.link_speed;
  clock.time += step.duration;
  ++clock.steps;
  run.inflow += run.hierarchy.context.collect_inflow();
  for (const auto& level : run.hierarchy.layout) {
    run.statistics.cell_updates += level.leaves.size() * power(Ratio, level.level);
  }
}

/// Leaves run.broken set if it throws with the levels at different times.
template <int Ratio, ConservationLaw Law>
void advance_levels(RunState<Law>& run, double end, std::optional<Backup<Law>>& backup) {
  constexpr int most_tries = 30;
  constexpr double rounding = 1e-6;  // a Courant number of exactly 1 / D is allowed, floats too
  Context<Law>& context = run.hierarchy.context;
  Clock<Law>& clock = run.clock;
  const double width = context.geometry(0).width;
  double speed = 0;
  for (int tries = 1;; ++tries) {
    const Extremes<Law> expected = expected_waves(run);
    speed = max(speed, expected.wave_speed);
    const auto [duration, lands] =
        step_length(end - clock.time, run.courant * width / speed,
                    tolerated_growth(run.courant, Law::dimension), run.max_time_step);
    require(std::isfinite(duration) && clock.time + duration > clock.time && tries <= most_tries,
            "at time {} the fastest wave, {}, allows a step of {} after {} tries: check the state "
            "and the units, or give a finite end time",
            clock.time, speed, duration, tries);
    if (!backup && needs_backup<Ratio>(run)) {
      backup.emplace(run.hierarchy);
    }

    if (clock.steps == 0) {
      clock.link_speed = width / duration;
      prime<Ratio>(run.hierarchy, clock.link_speed);
    }
    const Step<Law> step{
        clock.time, duration, {width / duration, clock.link_speed, expected.flux_scale}};
    run.broken = true;
    subcycle<Ratio>(run.hierarchy, 0, 0, true, step);
    const Extremes<Law> seen = context.collect_extremes();
    run.broken = false;

    const bool outrun =
        seen.wave_speed * Law::dimension > step.settings.link_speed * (1 + rounding);
    if (!outrun || !backup) {
      run.statistics.outrun_steps += outrun ? 1 : 0;
      accept_step<Ratio>(run, step, seen);
      clock.time = lands ? end : clock.time;
      return;
    }
    // An unstable try can overstate the speed by any amount, and the next must differ from it.
    const double tried = run.courant * step.settings.link_speed;
    speed = std::clamp(seen.wave_speed, 1.1 * tried, 3 * tried);
    ++run.statistics.repeated_steps;
    backup->restore();
    context.discard_findings();
  }
}

/// Advances the levels. If that fails, the run is put back as it was where possible.
template <int Ratio, ConservationLaw Law>
void advance_or_recover(RunState<Law>& run, double end) {
  std::optional<Backup<Law>> backup;
  const auto recover = [&] {
    run.hierarchy.context.discard_findings();
    if (run.broken && backup) {
      backup->restore();
      run.broken = false;
    }
  };
  try {
    advance_levels<Ratio>(run, end, backup);
  } catch (const Error& error) {
    recover();
    fail("{}. {}", error.what(),
         run.broken ? run.recovery_advice()
                    : fmt::format("The solver still holds the state at time {}.", run.clock.time));
  } catch (...) {
    recover();
    throw;
  }
}

}  // namespace vlbm::detail
