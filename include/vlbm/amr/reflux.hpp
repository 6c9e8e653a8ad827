// From fine to coarse. A ring cell receives the mean of the r^D populations that left the fine
// level through its face: r^(D-1) cells in each of r sub-steps.
#pragma once

#include <concepts>

#include "vlbm/core/numbers/mean.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// Call add after each of the Ratio sub-steps, then mean. Start each coarse step with a new one.
template <ConservationLaw Law, int Ratio>
class Reflux {
 public:
  /// leaving(j) is the f* that the fine cell at tangential offsets j sent towards the ring cell.
  template <std::invocable<Index<Law::dimension - 1>> Leaving>
  VLBM_INLINE void add(const Leaving& leaving) {
    sum_ += detail::cube_mean<Law::dimension - 1, Ratio>(leaving);
  }

  [[nodiscard]] VLBM_INLINE State<Law> mean() const { return sum_ / Ratio; }

 private:
  State<Law> sum_{};
};

}  // namespace vlbm
