// How finely times are told apart.
#pragma once

#include <cmath>
#include <limits>

namespace vlbm::detail {

/// Gives the rounding of a time. Times that differ by no more are the same.
inline double time_rounding(double time) {
  return 4 * std::numeric_limits<double>::epsilon() * time;
}

inline double just_after(double time) {
  return std::nextafter(time + 2 * time_rounding(time), INFINITY);
}

}  // namespace vlbm::detail
