// What one face on a side of the domain can meet.
#pragma once

#include <functional>
#include <optional>
#include <variant>

#include "vlbm/core/text.hpp"
#include "vlbm/core/vector.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// A slip wall or a plane of symmetry: what leaves comes back with its normal momentum negated.
struct Wall {};

/// A wall that viscous gas sticks to. It may slide along itself, and passes heat only if it has a
/// temperature.
template <int D>
struct NoSlipWall {
  Vec<double, D> velocity{};
  std::optional<double> temperature{};
};

/// Zero gradient: what enters is a copy of what the second cell from the boundary sends inward.
struct Outflow {};

namespace detail {

template <ConservationLaw Law>
struct PrimitiveOf {
  struct Type {};
};

template <ConservationLaw Law>
requires HasPrimitive<Law>
struct PrimitiveOf<Law> {
  using Type = typename Law::Primitive;
};

}  // namespace detail

/// A Condition is what one cell's face meets: a wall, an outflow, or a state whose equilibrium
/// enters.
template <ConservationLaw Law>
using Condition = std::variant<Wall, Outflow, State<Law>, typename detail::PrimitiveOf<Law>::Type,
                               NoSlipWall<Law::dimension>>;

namespace detail {

template <ConservationLaw Law>
bool is_wall(const Condition<Law>& condition) {
  return std::holds_alternative<Wall>(condition) ||
         std::holds_alternative<NoSlipWall<Law::dimension>>(condition);
}

/// `normal` is the axis across the wall, if it has only one.
template <int D>
void validate_wall(const NoSlipWall<D>& wall, std::optional<int> normal, bool viscous) {
  require(viscous, "there is a NoSlipWall, but no viscosity: set `transport`, or use a Wall");
  if (!is_finite(norm(wall.velocity)) || (normal && wall.velocity[*normal] != 0)) {
    fail(
        "a wall's velocity is {}, but must be finite and along the wall: give gas that enters as a "
        "state",
        text(wall.velocity));
  }
  require(
      wall.temperature.value_or(1) > 0 && is_finite(wall.temperature.value_or(1)),
      "a wall's temperature is {}, but must be finite and above 0: leave it out for no heat flux",
      wall.temperature.value_or(1));
}

/// Gives nothing if gas slips along a solid's surface, as inviscid gas does along the default one.
template <int D>
std::optional<NoSlipWall<D>> no_slip_wall(const std::variant<NoSlipWall<D>, Wall>& surface,
                                          bool viscous) {
  const auto* wall = std::get_if<NoSlipWall<D>>(&surface);
  if (wall == nullptr || !(viscous || wall->temperature || wall->velocity != Point<D>{})) {
    return std::nullopt;
  }
  validate_wall(*wall, {}, viscous);
  return *wall;
}

template <ConservationLaw Law>
struct BoundaryFace {
  Point<Law::dimension> outside;  ///< the centre of the cell beyond it
  double time;
  double width;  ///< of a cell
  State<Law> inside;
};

template <ConservationLaw Law>
using FaceRule = std::function<Condition<Law>(const BoundaryFace<Law>&)>;

struct DomainSide {
  int axis;
  int sign;       ///< of the outward normal
  double length;  ///< of the domain along the axis
};

}  // namespace detail
}  // namespace vlbm
