// A potential on the cells of a level.
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "vlbm/core/text.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// This is the potential as a block stores it. It is counted from the first coarsest cell, so that
/// floats keep its steps.
template <ConservationLaw Law>
class CellPotential {
  using Cell = Index<Law::dimension>;

 public:
  CellPotential(const Context<Law>& context, int level)
      : context_(&context),
        level_(level),
        geometry_(context.geometry(level)),
        zero_(at(context.geometry(0).centre({}))) {}

  typename Law::Real operator()(const Cell& cell) const {
    return static_cast<typename Law::Real>(
        at(geometry_.centre(context_->grid.wrapped(level_, cell))) - zero_);
  }

  /// Gives the rise of the potential from a cell's centre to one of its faces.
  [[nodiscard]] typename Law::Real rise(const Cell& cell, int link) const {
    return ((*this)(cell + Lattice<Law::dimension>::step(link)) - (*this)(cell)) / 2;
  }

  /// Gives the potential as the user gives it.
  [[nodiscard]] double at(const Point<Law::dimension>& x) const {
    const double value = context_->gravity.potential(x);
    if (!std::isfinite(value)) {
      fail(
          "the potential is {} at {}, but must be finite up to a cell beyond the gas: soften it "
          "there",
          value, text(x));
    }
    return value;
  }

 private:
  const Context<Law>* context_;
  int level_;
  Geometry<Law::dimension> geometry_;
  double zero_;
};

template <ConservationLaw Law>
void sample_potential(const Context<Law>& context, LevelData<Law>& level, int own) {
  using Links = Lattice<Law::dimension>;
  using Cell = Index<Law::dimension>;
  const CellPotential<Law> potential(context, level.number());
  const int block = level.first + own;
  BlockPotential<typename Law::Real> field;
  field.values.resize(level.layout->shape.length);
  const auto value = [&](const Cell& cell) -> auto& {
    return field.values[level.layout->offset(block, cell)];
  };
  for (const auto& box : level.layout->blocks[block].leaves) {
    for_each_index(box, [&](const Cell& cell) { value(cell) = potential(cell); });
    for (int link = 0; link < Links::links; ++link) {
      for_each_index(beyond(box, link, 1, shifted(box, Links::step(link))),
                     [&](const Cell& cell) { value(cell) = potential(cell); });
      for_each_index(box, [&](const Cell& cell) {
        field.largest_step =
            max(field.largest_step, abs(value(cell + Links::step(link)) - value(cell)));
      });
    }
  }
  level.blocks[own].potential = std::make_shared<decltype(field)>(std::move(field));
}

/// Says whether a potential has the same value on both sides of every periodic seam.
template <ConservationLaw Law>
[[gnu::cold]] bool has_no_seam(const Context<Law>& context, const GravityKernel<Law>& gravity) {
  const auto geometry = context.geometry(0);
  bool joins = true;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    auto side = context.grid.domain(0);
    side.upper[axis] = context.grid.periodic[axis] ? 1 : 0;
    for_each_index(side, [&](const Index<Law::dimension>& cell) {
      auto x = geometry.centre(cell);
      const double inside = gravity.potential(x);
      x[axis] = context.domain.lower[axis];
      const double below = gravity.potential(x);
      x[axis] = context.domain.upper[axis];
      joins = joins &&
              abs(gravity.potential(x) - below) <= 0.01 * abs(inside - below) + 1e-12 * abs(below);
    });
  }
  return joins;
}

}  // namespace vlbm::detail
