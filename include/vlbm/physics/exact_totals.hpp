// Exact sums of conserved vectors, which are the same for any blocks, threads and ranks.
#pragma once

#include <array>
#include <concepts>

#include "vlbm/core/numbers/exact_sum.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct ExactTotals {
  std::array<ExactSum, Law::components> sums;

  template <std::floating_point T>
  void add(const State<Law, T>& w, double volume) {
    for (int k = 0; k < Law::components; ++k) {
      if (w[k] != 0) {
        sums[k].add(volume * w[k]);
      }
    }
  }

  ExactTotals& operator+=(const ExactTotals& other) {
    for (int k = 0; k < Law::components; ++k) {
      sums[k] += other.sums[k];
    }
    return *this;
  }

  /// This is collective.
  [[nodiscard]] ExactTotals over_ranks(const Team& team) const {
    team.agree();
    ExactTotals total = *this;
    team.sum(total.sums);
    return total;
  }

  [[nodiscard]] State<Law, double> value() const {
    State<Law, double> total{};
    for (int k = 0; k < Law::components; ++k) {
      total[k] = sums[k].value();
    }
    return total;
  }
};

/// A Budget holds what has changed the totals.
template <ConservationLaw Law>
struct Budget {
  ExactTotals<Law> inflow;   ///< through sides and obstacles
  ExactTotals<Law> sourced;  ///< in coarsest cells' volumes, as a true volume may overflow a float

  Budget& operator+=(const Budget& other) {
    inflow += other.inflow;
    sourced += other.sourced;
    return *this;
  }

  /// This is collective.
  [[nodiscard]] Budget over_ranks(const Team& team) const {
    return {inflow.over_ranks(team), sourced.over_ranks(team)};
  }
};

}  // namespace vlbm::detail
