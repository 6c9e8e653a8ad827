// The time loop: when to step, write a frame, write a checkpoint and stop.
#pragma once

#include <cstdint>
#include <functional>

#include "support/command_line.hpp"

namespace examples {

struct Actions {
  std::function<double()> time;
  std::function<std::int64_t()> steps;
  std::function<void()> step;
  std::function<void()> write_frame;
  std::function<void()> write_checkpoint;
};

/// From now on, SIGINT and SIGTERM ask the loop to stop.
void catch_stop_signals();

/// Collective. Steps to the end time or, after a signal, to a checkpoint. Output never shortens a
/// step, and depends only on the time and the step's number, so a restart writes the same files.
void run_time_loop(const Options& options, const Actions& actions);

}  // namespace examples
