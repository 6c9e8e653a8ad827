// What a Hierarchy asks of the operators between levels, and the ones that it takes by default.
// They are called for one cell or face at a time, on several threads.
#pragma once

#include <concepts>

#include "vlbm/amr/merge.hpp"
#include "vlbm/amr/reconstruct.hpp"
#include "vlbm/amr/reflux.hpp"
#include "vlbm/amr/split.hpp"

namespace vlbm {
namespace detail {

template <class Rule, class Law, class Value>
concept Splits = requires(const Rule rule, const Law law, const Value parent,
                          const Vec<Value, Law::dimension> slopes, Index<Law::dimension> child) {
  { rule(law, parent, slopes)(child) } -> std::convertible_to<Value>;
};

}  // namespace detail

/// Takes the arguments of `reconstruct`, and gives a function of (tangential offsets, sub-step), as
/// one Index: what enters the fine level there. It conserves if those values have the mean g.
template <class Rule, class Law>
concept Reconstruction = requires(const Rule rule, const Law law, const State<Law> g,
                                  const Vec<State<Law>, Law::dimension - 1> slopes,
                                  Index<Law::dimension> part) {
  { rule(law, g, g, slopes)(part) } -> std::same_as<State<Law>>;
};

/// A reflux or a merge: takes a function from an Index to a State, and gives one State for all
/// ratio^D of its values. It conserves if that is their mean.
template <class Rule, class Law>
concept Restriction = requires(const Rule rule, State<Law> (*parts)(const Index<Law::dimension>&)) {
  { rule(parts) } -> std::same_as<State<Law>>;
};

/// A split: takes the arguments of `split`, and gives a function from a child's offsets to its
/// value. It conserves if the children have the parent's mean. The parent is a State under the
/// limited collision and Populations under BGK, so take it as `auto`.
template <class Rule, class Law>
concept Prolongation =
    detail::Splits<Rule, Law, State<Law>> && detail::Splits<Rule, Law, Populations<Law>>;

namespace detail {

template <int Ratio>
struct LinearReconstruction {
  VLBM_INLINE auto operator()(const auto&... arguments) const {
    return reconstruct<Ratio>(arguments...);
  }
};

template <ConservationLaw Law, int Ratio>
struct MeanReflux {
  template <std::invocable<Index<Law::dimension>> Parts>
  VLBM_INLINE State<Law> operator()(const Parts& leaving) const {
    Reflux<Law, Ratio> sum;
    VLBM_UNROLL
    for (int substep = 0; substep < Ratio; ++substep) {
      sum.add([&](const Index<Law::dimension - 1>& offsets) {
        auto part = Index<Law::dimension>::filled(substep);
        for (int i = 0; i < offsets.size; ++i) {
          part[i] = offsets[i];
        }
        return leaving(part);
      });
    }
    return sum.mean();
  }
};

template <int Ratio>
struct LinearSplit {
  auto operator()(const auto&... arguments) const { return split<Ratio>(arguments...); }
};

template <int D, int Ratio>
struct MeanMerge {
  template <std::invocable<Index<D>> Children>
  VLBM_INLINE auto operator()(const Children& children) const {
    return merge<D, Ratio>(children);
  }
};

}  // namespace detail
}  // namespace vlbm
