// What the rest of the library knows of radial geometry.
#pragma once

#include <span>

#include "vlbm/level/level.hpp"
#include "vlbm/level/moments/kernel.hpp"
#include "vlbm/level/unequal_cells.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct RadialKernel {
  int power = 0;
  LimitedKernel<Law> limited{};
  double (*measure)(const Law&, const EdgeFaces<Law>&, const BlockPlan&) = nullptr;
  void (*weigh_entering)(const Law&, const LevelData<Law>&, int own,
                         const RegisterOf<Law>&) = nullptr;
  void (*weigh_leaving)(const LevelData<Law>&, int own, const RegisterOf<Law>&) = nullptr;
  void (*recentre_children)(const Law&, const Radii&, int ratio, const Index<Law::dimension>&,
                            const State<Law>&, std::span<State<Law>>) = nullptr;

  UnequalCells<Law> unequal{};
  MakeScheme<Law> scheme = nullptr;

  explicit operator bool() const { return power > 0; }
};

}  // namespace vlbm::detail
