// The floating-point settings that the library's loops run under.
#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#else
#include <cfenv>
#endif

namespace vlbm::detail {

/// A thread's rounding and flushing, without its traps. Packs compute both sides of a choice, and
/// NaN marks missing cells, so a correct step raises exceptions that a host may have asked to stop
/// at.
class FloatModes {
 public:
#if defined(__SSE2__)
  void apply() const {
    if (((_mm_getcsr() ^ modes_) & ~_MM_EXCEPT_MASK) != 0) {  // setting them is slow
      _mm_setcsr(modes_);
    }
  }

  void stop_trapping() { modes_ |= _MM_MASK_MASK; }

 private:
  unsigned modes_ = _mm_getcsr();
#else
  FloatModes() { std::fegetenv(&modes_); }

  void apply() const { std::fesetenv(&modes_); }

  void stop_trapping() {
    std::fenv_t before{};
    std::feholdexcept(&before);
    std::fegetenv(&modes_);
    std::fesetenv(&before);
  }

 private:
  std::fenv_t modes_{};
#endif
};

/// While it lives, this thread has the given modes, by default its own, and does not trap.
class FloatTrapsOff {
 public:
  explicit FloatTrapsOff(FloatModes modes = {}) {
    modes.stop_trapping();
    modes.apply();
  }

  FloatTrapsOff(const FloatTrapsOff&) = delete;
  FloatTrapsOff& operator=(const FloatTrapsOff&) = delete;
  ~FloatTrapsOff() { before_.apply(); }

 private:
  FloatModes before_;
};

}  // namespace vlbm::detail
