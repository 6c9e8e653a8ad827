// What lies beyond each side of the domain.
#pragma once

#include <array>
#include <concepts>
#include <functional>
#include <utility>
#include <variant>

#include "vlbm/core/inner.hpp"
#include "vlbm/core/vec.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// What leaves on the far side enters here.
struct Periodic {};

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

template <class Rule, class Law, class... Arguments>
concept GivesCondition =
    std::convertible_to<std::invoke_result_t<const Rule&, Arguments...>, Condition<Law>> &&
    std::copy_constructible<Rule>;

template <ConservationLaw Law>
struct BoundaryRule {
  bool periodic = false;
  bool reads_inside = false;
  Condition<Law> constant = Outflow{};
  std::function<Condition<Law>(const Point<Law::dimension>&, double, const State<Law>&)> varying;
};

}  // namespace detail

/// One side of the domain. It is made from Periodic, from a Condition, or from a callable that
/// gives a Condition for (position), (position, time) or (position, time, state of the boundary
/// cell). The position is the centre of the cell just outside. Callables run on several threads,
/// and again if a step is repeated.
template <ConservationLaw Law>
class Boundary {
  using Position = Point<Law::dimension>;

 public:
  Boundary() = default;
  Boundary(Periodic /*kind*/) { inner_.periodic = true; }

  template <std::convertible_to<Condition<Law>> Constant>
  Boundary(const Constant& condition) {
    inner_.constant = condition;
  }

  template <detail::GivesCondition<Law, Position> Rule>
  Boundary(const Rule& rule)
      : Boundary([rule](const Position& x, double /*time*/) { return rule(x); }) {}

  template <detail::GivesCondition<Law, Position, double> Rule>
  Boundary(const Rule& rule) {
    inner_.varying = [rule](const Position& x, double time, const State<Law>& /*inside*/) {
      return rule(x, time);
    };
  }

  template <detail::GivesCondition<Law, Position, double, State<Law>> Rule>
  Boundary(const Rule& rule) {
    inner_.varying = rule;
    inner_.reads_inside = true;
  }

 private:
  friend detail::Inner;
  detail::BoundaryRule<Law> inner_;
};

/// `boundaries = Wall{}` sets all sides, and `boundaries.lower[0] = Wall{}` the one at low x.
template <ConservationLaw Law>
struct Boundaries {
  using Sides = std::array<Boundary<Law>, Law::dimension>;

  Sides lower;
  Sides upper;

  Boundaries() = default;
  Boundaries(Sides lower_sides, Sides upper_sides)
      : lower(std::move(lower_sides)), upper(std::move(upper_sides)) {}

  template <std::convertible_to<Boundary<Law>> Everywhere>
  Boundaries(const Everywhere& boundary) {
    lower.fill(boundary);
    upper.fill(boundary);
  }
};

}  // namespace vlbm
