// Checks of the library's own preconditions and invariants. They run in builds that are neither
// optimised nor NDEBUG, and wherever VLBM_ASSERTIONS is defined.
#pragma once

#include <stdexcept>
#include <string>

namespace vlbm::detail {

#if defined(VLBM_ASSERTIONS) || (!defined(NDEBUG) && !defined(__OPTIMIZE__))
inline constexpr bool assertions_on = true;
#else
inline constexpr bool assertions_on = false;
#endif

/// It throws, since a library must not end its host.
[[noreturn, gnu::cold, gnu::noinline]] inline void assertion_failed(const char* condition,
                                                                    const char* file, int line) {
  throw std::logic_error(std::string("a fault in vlbm itself, please report it: ") + condition +
                         " does not hold at " + file + ":" + std::to_string(line));
}

}  // namespace vlbm::detail

#define VLBM_ASSERT(...)                                                    \
  (::vlbm::detail::assertions_on && !static_cast<bool>(__VA_ARGS__)         \
       ? ::vlbm::detail::assertion_failed(#__VA_ARGS__, __FILE__, __LINE__) \
       : void())
