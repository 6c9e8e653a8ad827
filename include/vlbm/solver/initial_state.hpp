// The state at time 0, in the forms that users may give it.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>

#include "vlbm/core/inner.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {
namespace detail {

template <class Rule, class Law>
concept GivesStateAtPosition =
    StateOf<std::decay_t<std::invoke_result_t<const Rule&, Point<Law::dimension>>>, Law> &&
    std::copy_constructible<Rule>;

template <ConservationLaw Law>
using InitialRule = std::function<State<Law>(const Law&, const Point<Law::dimension>&)>;

}  // namespace detail

/// Made from a state, or from a callable that gives one for a cell's centre, on several threads. A
/// state is the law's State or its Primitive.
template <ConservationLaw Law>
class InitialState {
 public:
  InitialState() = default;

  template <detail::StateOf<Law> Value>
  InitialState(const Value& uniform)
      : InitialState([uniform](const Point<Law::dimension>& /*x*/) { return uniform; }) {}

  template <detail::GivesStateAtPosition<Law> Rule>
  InitialState(const Rule& rule)
      : inner_([rule](const Law& law, const Point<Law::dimension>& x) {
          return detail::to_state(law, rule(x));
        }) {}

 private:
  friend detail::Inner;
  detail::InitialRule<Law> inner_;
};

}  // namespace vlbm
