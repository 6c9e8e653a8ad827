// What the rest of the library knows of gravity. All else of it is compiled only where a program
// makes a Potential.
#pragma once

#include <functional>

#include "vlbm/level/level.hpp"
#include "vlbm/level/moments/kernel.hpp"
#include "vlbm/level/unequal_cells.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct Context;

template <ConservationLaw Law>
struct GravityKernel {
  using Cell = Index<Law::dimension>;
  using Densities = FunctionRef<typename Law::Real(const Cell& child)>;

  std::function<double(const Point<Law::dimension>&)> potential;

  struct Passes {
    LimitedKernel<Law> limited;
    bool (*has_no_seam)(const Context<Law>&, const GravityKernel&);
    void (*sample)(const Context<Law>&, LevelData<Law>&, int own);
    void (*cross_interface)(Context<Law>&, const LevelData<Law>&, int own, int thread,
                            const LevelStep<Law>&);
    AxisStates<Law> (*parent_slopes)(const Context<Law>&, const ParentsOf<Law>&, const Cell&);
    typename Law::Real (*energy_of_split)(const Context<Law>&, int level, const Cell& parent,
                                          Densities);
    State<Law> (*with_work)(const Law&, const State<Law>&, typename Law::Real);
    UnequalCells<Law> unequal;
    MakeScheme<Law> scheme;
  } passes{};

  explicit operator bool() const { return static_cast<bool>(potential); }
};

}  // namespace vlbm::detail
