// The tagging rule of Hosseini, Straessle and Karlin: the largest |s_k|, with s_k as in the flux
// sensor. It misses standing shocks and contacts at rest.
#pragma once

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/lattice/flux_sensor.hpp"

namespace vlbm {

struct FluxTagger {
  double tolerance = 0.01;
  static constexpr int order = 1;

  template <ConservationLaw Law, Stencil Cells, Number T>
  [[nodiscard]] VLBM_INLINE T indicator(const Law& law, const Cells& cells,
                                        const State<Law, T>& flux_scale) const {
    T largest = 0;
    for (const T& jump : detail::flux_jumps(law, cells, flux_scale)) {
      largest = max(largest, abs(jump));
    }
    return largest;
  }
};

}  // namespace vlbm
