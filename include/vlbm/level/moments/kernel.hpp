// The passes of the limited collision over a block, compiled for one set of terms.
#pragma once

#include <memory>

#include "vlbm/level/moments/sweep.hpp"
#include "vlbm/schemes/scheme.hpp"

namespace vlbm::detail {

/// A feature that needs moments stored holds moment_scheme as this.
template <ConservationLaw Law>
using MakeScheme = std::shared_ptr<const Scheme<Law>> (*)();

template <ConservationLaw Law>
struct LimitedKernel {
  using Real = typename Law::Real;

  Extremes<Law> (*sweep)(const Law&, const EdgeFaces<Law>&, const SweepSettings<Law>&,
                         const SourceAccount<Law>&, Buffer<Real>& scratch) = nullptr;
  State<Law> (*entering)(const Law&, const EdgeFaces<Law>&, const Face&, const Condition<Law>&,
                         const LinkFactors<Law::dimension, Real>&) = nullptr;
  void (*stream_edges)(const Law&, EdgeFaces<Law>, double link_speed,
                       const SourceAccount<Law>&) = nullptr;
};

template <ConservationLaw Law, std::destructible Terms>
LimitedKernel<Law> limited_kernel() {
  return {&sweep_moments<Law, Terms>, &Terms::entering, &stream_edges<Law, Terms>};
}

}  // namespace vlbm::detail
