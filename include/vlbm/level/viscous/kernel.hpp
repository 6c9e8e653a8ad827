// What the rest of the library knows of viscosity.
#pragma once

#include <array>

#include "vlbm/level/moments/kernel.hpp"
#include "vlbm/level/viscous/terms.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct TransportKernel {
  TransportRule<Law> rule;
  std::array<LimitedKernel<Law>, 2> limited;  ///< without gravity, and with it
  Extremes<Law> (*measure)(const Law&, const TransportRule<Law>&, double width,
                           const MomentFields<Law>&, const BlockPlan&) = nullptr;
  WallContact<Law> (*touch)(const Law&, const TransportRule<Law>&, double width, const State<Law>&,
                            const NoSlipWall<Law::dimension>&, int link) = nullptr;
  TransportCoefficients<double> (*coefficients)(const Law&, const TransportRule<Law>&, double width,
                                                const State<Law>&) = nullptr;
  MakeScheme<Law> scheme = nullptr;

  explicit operator bool() const { return measure != nullptr; }
};

}  // namespace vlbm::detail
