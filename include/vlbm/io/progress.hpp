// An observer that shows on a terminal how far a run is.
#pragma once

#include <unistd.h>

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <string>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/lazy.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {
namespace detail {

/// Gives "1:02:03" or "2:03".
template <Lazy = void>
std::string clock_text(double seconds) {
  if (!(seconds < 1e9)) {
    return "?";
  }
  const auto whole = std::lround(seconds);
  return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                      : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace detail

/// Rewrites one line, with the rate and the time left. Only the first rank writes, and only if the
/// stream is a terminal.
class Progress {
 public:
  explicit Progress(double end, std::FILE* stream = stderr) : end_(end), stream_(stream) {
    detail::require(std::isfinite(end), "the end time is {}, but must be finite", end);
    detail::require(stream != nullptr, "the stream for progress is null: pass stderr");
    on_terminal_ = ::isatty(::fileno(stream)) != 0;
  }

  template <ConservationLaw Law, int Ratio>
  void operator()(const Hierarchy<Law, Ratio>& levels) {
    if (on_terminal_ && detail::snapshot_of(levels).team().rank() == 0) {
      const Statistics& statistics = levels.statistics();
      show(levels.steps(), {levels.time(), statistics.seconds, statistics.cell_updates});
    }
  }

 private:
  struct Reading {
    double time;
    double seconds;
    std::int64_t cell_updates;
  };

  /// Rates are those since the last line, because an adaptive run's cost keeps changing.
  void show(std::int64_t step, const Reading& now) {
    constexpr double seconds_between_lines = 0.25;
    const bool done = now.time >= end_;
    const double elapsed = shown_ ? now.seconds - shown_->seconds : 0;
    if (shown_ && (shown_->time >= end_ || (!done && elapsed < seconds_between_lines))) {
      return;
    }
    std::string line = fmt::format("\rstep {}, time {:.4g} of {:.4g}", step, now.time, end_);
    if (elapsed > 0) {
      const auto updates = static_cast<double>(now.cell_updates - shown_->cell_updates);
      const double left = done ? 0 : elapsed * (end_ - now.time) / (now.time - shown_->time);
      line += fmt::format(", {:.1f} million updates/s, {} left", updates / elapsed / 1e6,
                          detail::clock_text(left));
    }
    line += done ? "\033[K\n" : "\033[K";
    std::fputs(line.c_str(), stream_);
    std::fflush(stream_);
    shown_ = now;
  }

  double end_;
  std::FILE* stream_;
  bool on_terminal_ = false;
  std::optional<Reading> shown_;
};

}  // namespace vlbm
