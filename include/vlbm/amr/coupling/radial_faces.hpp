// Around an axis, the fine faces of a ring face differ in area, if they lie side by side along the
// radius. These weigh what a fine block's flux register holds for them.
#pragma once

#include <array>

#include "vlbm/amr/coupling/interface.hpp"
#include "vlbm/lattice/parts.hpp"

namespace vlbm::detail {

/// Calls change(parts, area) for each such ring face, where area(i) is that of a part over the
/// mean.
template <int Ratio, ConservationLaw Law>
void change_unequal_parts(const LevelData<Law>& fine, int own, const Interface<Law>& interface,
                          int transfer, const auto& change) {
  if constexpr (IsEuler<Law> && Law::dimension == 2) {
    const FluxRegister<Ratio, Law> held(interface, transfer);
    for (std::ptrdiff_t i = 0; fine.radii && i < held.faces; ++i) {
      const RingFace<2>& face = interface.transfers[transfer].faces[i];
      if (Lattice<2>::axis(face.link) == 0) {
        const double first = fine.radii.centre(fine.layout->cell_at(fine.first + own, face.fine));
        std::array<State<Law>, Ratio * Ratio> parts;
        for (int n = 0; n < Ratio * Ratio; ++n) {
          parts[n] = held.at(i, {n % Ratio, n / Ratio}).template take<State<Law>>();
        }
        change(std::span<State<Law>>(parts),
               [&](int n) { return (first + n % Ratio) / (first + (Ratio - 1) / 2.0); });
        for (int n = 0; n < Ratio * Ratio; ++n) {
          held.at(i, {n % Ratio, n / Ratio}).put(parts[n]);
        }
      }
    }
  }
}

/// After a reconstruction: its plain mean becomes that over the area.
template <int Ratio, ConservationLaw Law>
void weigh_entering(const Law& law, const LevelData<Law>& fine, int own,
                    const Interface<Law>& interface, int transfer) {
  change_unequal_parts<Ratio>(fine, own, interface, transfer, [&](auto parts, const auto& area) {
    constexpr int links = Lattice<Law::dimension>::links;
    State<Law> sum{};
    for (State<Law>& part : parts) {
      sum += part *= links;
    }
    recentre(law, sum / (Ratio * Ratio), parts, [&](int n) { return area(n) / (Ratio * Ratio); });
    for (State<Law>& part : parts) {
      part /= links;
    }
  });
}

/// Before a reflux, so that its plain mean is that over the area.
template <int Ratio, ConservationLaw Law>
void weigh_leaving(const LevelData<Law>& fine, int own, const Interface<Law>& interface,
                   int transfer) {
  change_unequal_parts<Ratio>(fine, own, interface, transfer, [](auto parts, const auto& area) {
    for (int n = 0; n < std::ssize(parts); ++n) {
      parts[n] *= area(n);
    }
  });
}

}  // namespace vlbm::detail
