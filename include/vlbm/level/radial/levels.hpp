// Radial geometry between levels. Around an axis, the fine faces of a ring face differ in area if
// they lie side by side along the radius, and children differ in volume.
#pragma once

#include <cstddef>
#include <iterator>
#include <span>

#include "vlbm/core/language/list.hpp"
#include "vlbm/lattice/parts.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// Calls change(parts, area) for each such ring face, where area(i) is that of a part over the
/// mean.
template <GasDynamics Law>
void change_unequal_parts(const LevelData<Law>& fine, int own, const RegisterOf<Law>& held,
                          const auto& change) {
  if constexpr (Law::dimension == 2) {
    const int ratio = held.ratio;
    List<State<Law>> parts(ratio * ratio);
    for (std::ptrdiff_t i = 0; i < std::ssize(held.faces); ++i) {
      const RingFace<2>& face = held.faces[i];
      if (Lattice<2>::axis(face.link) == 0) {
        const double first = fine.radii.centre(fine.store->cell_at(own, face.fine));
        for (int n = 0; n < ratio * ratio; ++n) {
          parts[n] = held.at(i, {n % ratio, n / ratio}).template take<State<Law>>();
        }
        change(std::span<State<Law>>(parts),
               [&](int n) { return (first + n % ratio) / (first + (ratio - 1) / 2.0); });
        for (int n = 0; n < ratio * ratio; ++n) {
          held.at(i, {n % ratio, n / ratio}).put(parts[n]);
        }
      }
    }
  }
}

/// Turns the plain mean of a reconstruction into that over the area.
template <GasDynamics Law>
void weigh_entering(const Law& law, const LevelData<Law>& fine, int own,
                    const RegisterOf<Law>& held) {
  change_unequal_parts(fine, own, held, [&](auto parts, const auto& area) {
    constexpr int links = Lattice<Law::dimension>::links;
    const int count = held.ratio * held.ratio;
    State<Law> sum{};
    for (State<Law>& part : parts) {
      sum += part *= links;
    }
    recentre(law, sum / count, parts, [&](int n) { return area(n) / count; });
    for (State<Law>& part : parts) {
      part /= links;
    }
  });
}

/// Weighs what has left, so that the plain mean of a reflux is that over the area.
template <GasDynamics Law>
void weigh_leaving(const LevelData<Law>& fine, int own, const RegisterOf<Law>& held) {
  change_unequal_parts(fine, own, held, [](auto parts, const auto& area) {
    for (int n = 0; n < std::ssize(parts); ++n) {
      parts[n] *= area(n);
    }
  });
}

/// Shifts a split's children, so that their mean over the volume is their parent's state.
template <GasDynamics Law, int D = Law::dimension>
void recentre_children(const Law& law, const Radii& fine, int ratio, const Index<D>& cell,
                       const State<Law>& parent, std::span<State<Law>> children) {
  recentre(law, parent, children, [&](int i) {
    return fine.relative_volume(ratio, cell, along<D>(D - 1, i / power(ratio, D - 1))) /
           static_cast<double>(children.size());
  });
}

}  // namespace vlbm::detail
