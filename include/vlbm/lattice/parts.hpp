// Keeps the parts of a state admissible by moving them towards their mean, whatever their shares.
#pragma once

#include <span>

#include "vlbm/lattice/limiter.hpp"
#include "vlbm/lattice/scalars.hpp"

namespace vlbm::detail {

/// Gives one factor for the parts' differences from the mean. With it, each retains `share` of the
/// mean's positives.
template <ConservationLaw Law, std::floating_point T>
T common_factor(const Law& law, const State<Law, T>& mean, std::span<const State<Law, T>> parts,
                double share) {
  const auto least = share * law.positives(mean);
  T factor = 1;
  for (const State<Law, T>& part : parts) {
    if (!all_above(law.positives(part), least)) [[unlikely]] {
      factor = min(factor, admissible_factor(law, mean, part - mean, share));
    }
  }
  return factor;
}

/// Shrinks the parts towards their mean by such a factor, and the scalars further, into [0, 1].
template <ConservationLaw Law, std::floating_point T>
void shrink_towards(const State<Law, T>& mean, std::span<State<Law, T>> parts, T factor) {
  if (factor < 1) {
    for (State<Law, T>& part : parts) {
      part = factor > 0 ? mean + factor * (part - mean) : mean;
    }
  }
  for (int k = first_scalar<Law>(); k < Law::components; ++k) {
    const T fraction = mean[k] / mean[0];
    T kept = 1;
    for (const State<Law, T>& part : parts) {
      kept = min(kept, bounded_factor(fraction, part[0], part[k] - fraction * part[0]));
    }
    for (State<Law, T>& part : parts) {
      part[k] -= (1 - kept) * (part[k] - fraction * part[0]);
    }
  }
}

/// Shifts parts so that they have this mean, with share_of(i) of the whole in each. They stay
/// admissible.
template <ConservationLaw Law, std::floating_point T, std::invocable<int> Shares>
void recentre(const Law& law, const State<Law, T>& mean, std::span<State<Law, T>> parts,
              const Shares& share_of) {
  State<Law, T> shift{};
  for (int i = 0; i < std::ssize(parts); ++i) {
    shift += share_of(i) * (mean - parts[i]);
  }
  for (State<Law, T>& part : parts) {
    part += shift;
  }
  shrink_towards<Law>(mean, parts, common_factor<Law, T>(law, mean, parts, retained_share));
}

}  // namespace vlbm::detail
