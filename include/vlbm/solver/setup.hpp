// Everything that describes a run.
#pragma once

#include <concepts>
#include <functional>
#include <limits>
#include <type_traits>

#include "vlbm/amr/refinement.hpp"
#include "vlbm/core/communicator.hpp"
#include "vlbm/lattice/curvature_sensor.hpp"
#include "vlbm/level/boundary.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/relaxation.hpp"
#include "vlbm/level/source.hpp"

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
      : rule_([rule](const Law& law, const Point<Law::dimension>& x) {
          return detail::to_state(law, rule(x));
        }) {}

  friend const detail::InitialRule<Law>& rule_of(const InitialState& initial) {
    return initial.rule_;
  }

 private:
  detail::InitialRule<Law> rule_;
};

/// The domain's cells and the initial state must be given; all else has a default.
template <ConservationLaw Law>
struct Setup {
  Law law{};
  Domain<Law::dimension> domain{};
  Boundaries<Law> boundaries = Outflow{};
  InitialState<Law> initial{};
  Refinement<Law> refinement{};
  Relaxation<Law> relaxation = CurvatureSensor{};
  Source<Law> source{};
  Obstacle<Law::dimension> obstacle{};

  /// The fastest wave over the link speed. Above 1 / D the scheme is unstable.
  double courant = 0.9 / Law::dimension;
  /// The longest coarsest step.
  double max_time_step = std::numeric_limits<double>::infinity();

  // None of these changes a single bit of the result.
  int threads = 0;     ///< 0 for as many as OpenMP offers
  int block_edge = 0;  ///< the longest edge of a block, in cells; 0 for no limit of your own
  Communicator communicator{};
};

}  // namespace vlbm
