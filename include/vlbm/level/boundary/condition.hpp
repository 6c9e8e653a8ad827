// What one face on a side of the domain can meet.
#pragma once

#include <functional>
#include <variant>

#include "vlbm/core/vec.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// A slip wall or a plane of symmetry: what leaves comes back with its normal momentum negated.
struct Wall {};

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

/// What one cell's face meets: a wall, an outflow, or a state whose equilibrium enters.
template <ConservationLaw Law>
using Condition = std::variant<Wall, Outflow, State<Law>, typename detail::PrimitiveOf<Law>::Type>;

namespace detail {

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
