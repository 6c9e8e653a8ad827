// What a tagger is: a rule that says which cells want to be finer.
#pragma once

#include <bit>
#include <cmath>
#include <concepts>
#include <functional>
#include <span>
#include <vector>

#include "vlbm/core/error.hpp"
#include "vlbm/core/inner.hpp"
#include "vlbm/lattice/sensor.hpp"
#include "vlbm/level/kernel.hpp"
#include "vlbm/level/stencil.hpp"

namespace vlbm {

/// A tagger has:
///   indicator(law, cells)  a number, on packs, from states up to two cells away. Like a
///                          sensor's, it may take the flux scale as a third argument.
///   tolerance              a cell is refined where the indicator is above this
///   order                  the power of the cell width that the indicator shrinks with in smooth
///                          flow: 0 for a value, 1 for a difference, 2 for a second difference
/// A fine cell is kept until its parent would be comfortably below the tolerance. With a constant
/// `relative` that is true, the tolerance is multiplied by the flow's contrast: the largest
/// (max - min) / max of the law's positives so far, or 0.05 if that is more. Weak waves are then
/// refined when they are all there is.
template <class Policy, class Law>
concept Tagger = std::copyable<Policy> && ConservationLaw<Law> && !detail::HasProbe<Policy, Law> &&
                 detail::HasIndicator<Policy, Law> &&
                 std::same_as<detail::IndicatorOf<Policy, Law>, detail::PackOf<Law>> &&
                 requires(const Policy tagger) {
  { tagger.tolerance } -> std::convertible_to<double>;
  { tagger.order } -> std::convertible_to<int>;
};

namespace detail {

template <class Policy>
concept RelativeTagger = Policy::relative;

/// The strips of a block's leaves whose indicator is above a threshold.
struct Tags {
  double threshold;
  std::vector<Strip> strips;

  template <std::floating_point Real>
  VLBM_INLINE void note(Pack<Real> indicator, const Strip& strip) {
    unsigned tagged = bits_of(indicator > threshold && used_lanes<Real>(strip));
    for (int lane = 0; tagged != 0;) {
      const int gap = std::countr_zero(tagged);
      const int length = std::countr_one(tagged >> gap);
      add(strip.offset + lane + gap, length);
      lane += gap + length;
      tagged >>= gap + length;
    }
  }

 private:
  void add(int offset, int length) {
    if (!strips.empty() && strips.back().offset + strips.back().length == offset) {
      strips.back().length += length;
    } else {
      strips.push_back({offset, length});
    }
  }
};

template <ConservationLaw Law>
struct TaggingBlock {
  Field<typename Law::Real, Law::components> states;
  Index<Law::dimension> stride;
  const BlockPlan* plan;
  State<Law> flux_scale;
};

template <ConservationLaw Law, Tagger<Law> Policy>
[[gnu::flatten]] void find_tags(const Law law, const Policy tagger, const TaggingBlock<Law> block,
                                std::span<Tags> lists) {
  using Real = typename Law::Real;
  using Cells = FieldStencil<Field<Real, Law::components>, Law::dimension, Gaps::straight>;
  const auto flux_scale = cast<Pack<Real>>(block.flux_scale);
  for (const Strip& strip : block.plan->leaves) {
    block.states.prefetch(upcoming(block.plan->leaves, strip).offset +
                          2 * block.stride[Law::dimension - 1]);
    const auto value =
        indicator(tagger, law, Cells{block.states, block.stride, strip.offset}, flux_scale);
    for (Tags& tags : lists) {
      tags.note(value, strip);
    }
  }
}

template <ConservationLaw Law>
struct TaggingKernel {
  double tolerance;
  int order;
  bool relative;
  bool takes_flux_scale;
  std::function<void(const Law&, const TaggingBlock<Law>&, std::span<Tags>)> find_tags;
  std::function<void(const Law&)> validate_reach{};
};

}  // namespace detail

/// Made from any Tagger.
template <ConservationLaw Law>
class Tagging {
 public:
  template <detail::OtherThan<Tagging> Policy>
  requires Tagger<Policy, Law> Tagging(const Policy& tagger)
      : inner_{static_cast<double>(tagger.tolerance), tagger.order, detail::RelativeTagger<Policy>,
               detail::TakesFluxScale<Policy, Law>,
               [tagger](const Law& law, const auto& block, auto lists) {
                 detail::find_tags(law, tagger, block, lists);
               }} {
    detail::require(inner_.tolerance > 0 && std::isfinite(inner_.tolerance),
                    "the tagger's tolerance is {}, but must be finite and above 0",
                    inner_.tolerance);
    detail::require(inner_.order >= 0 && inner_.order <= 4,
                    "the tagger's order is {}, but must be from 0 to 4: count the differences that "
                    "its indicator takes",
                    inner_.order);
    detail::validate_policy(tagger);
    inner_.validate_reach = [tagger](const Law& law) {
      using Values = State<Law, detail::PackOf<Law>>;
      detail::indicator(tagger, law, detail::AnyStencil<Law, Values>{"the tagger", 2},
                        Values::filled(1));
    };
  }

  /// Without this, compilers would not say which requirement is missed.
  template <detail::OtherThan<Tagging> Policy>
  requires(!Tagger<Policy, Law>) Tagging(const Policy& /*unfit*/) {
    static_assert(Tagger<Policy, Law>, "a tagger has indicator(law, cells), tolerance and order");
  }

 private:
  friend detail::Inner;
  detail::TaggingKernel<Law> inner_;
};

}  // namespace vlbm
