// What the limited sweep is told about a step.
#pragma once

#include "vlbm/physics/gas/viscous_flux.hpp"
#include "vlbm/schemes/step.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct SweepSettings : CollisionSettings<Law> {
  const TransportRule<Law>* transport = nullptr;
  double width = 0;  ///< of a cell, if there is transport
};

}  // namespace vlbm::detail
