// A time loop over a Hierarchy as a user would write it, with operators of their choice.
#pragma once

#include "support/solvers.hpp"

namespace vlbm::test {

/// Calls the operators with no arguments, and so gets the library's.
struct DefaultOperators {
  static void collide(const auto& level) { level.collide_and_stream(); }
  static void reconstruct(const auto& coupling) { coupling.reconstruct(); }
  static void reflux(const auto& coupling) { coupling.reflux(); }
  static void regrid(auto& levels) { levels.regrid(levels.tag()); }
};

template <ConservationLaw Law, int Ratio>
void advance(Hierarchy<Law, Ratio>& levels, int level, const auto& operators) {
  operators.collide(levels[level]);
  if (level + 1 < levels.size()) {
    operators.reconstruct(levels.coupling(level));
    for (int substep = 0; substep < Ratio; ++substep) {
      advance(levels, level + 1, operators);
    }
    operators.reflux(levels.coupling(level));
  }
}

template <ConservationLaw Law, int Ratio, std::copyable Operators = DefaultOperators>
void advance_to(Hierarchy<Law, Ratio>& levels, double end, const Operators& operators = {}) {
  while (take_step(levels, end, [&] { advance(levels, 0, operators); })) {
    if (levels.is_time_to_regrid()) {
      operators.regrid(levels);
    }
  }
}

}  // namespace vlbm::test
