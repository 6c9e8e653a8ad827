#include "support/time_loop.hpp"

#include <atomic>
#include <cmath>
#include <csignal>

#include "support/ranks.hpp"

namespace examples {
namespace {

std::atomic<bool> signalled = false;  // the handler may run on any thread

void note_signal(int /*signal*/) { signalled = true; }

/// A signal may reach the ranks in different steps, or only some of them.
bool asked_to_stop() { return largest_over_ranks(signalled ? 1 : 0) > 0; }

}  // namespace

void catch_stop_signals() {
  std::signal(SIGINT, note_signal);
  std::signal(SIGTERM, note_signal);
}

void run_time_loop(const Options& options, const Actions& actions) {
  const auto frames_due = [&] { return std::floor(actions.time() / options.end * options.frames); };
  const auto finished = [&] { return actions.time() == options.end; };
  if (options.frames > 0 && (actions.steps() == 0 || finished())) {
    actions.write_frame();
  }
  for (bool stop = false; !finished() && !stop;) {
    const double frames_before = frames_due();
    actions.step();
    stop = asked_to_stop();
    // The checkpoint goes first, because whoever sent a signal may not wait long.
    if (stop || (options.checkpoint_every > 0 && actions.steps() % options.checkpoint_every == 0)) {
      actions.write_checkpoint();
    }
    if (frames_due() > frames_before) {
      actions.write_frame();
    }
  }
}

}  // namespace examples
