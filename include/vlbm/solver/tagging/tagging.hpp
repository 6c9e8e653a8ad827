// Holds any tagger, so that the solver's type does not depend on it.
#pragma once

#include <cmath>
#include <concepts>

#include "vlbm/amr/curvature_tagger.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/language/inner.hpp"
#include "vlbm/solver/tagging/find_tags.hpp"

namespace vlbm {
namespace detail {

template <ConservationLaw Law, Tagger<Law> Policy>
TaggingKernel<Law> tagging_kernel(const Policy& tagger) {
  const auto tolerance = static_cast<double>(tagger.tolerance);
  const int order = tagger.order;
  require(tolerance > 0 && std::isfinite(tolerance),
          "the tagger's tolerance is {}, but must be finite and above 0", tolerance);
  require(order >= 0 && order <= 4,
          "the tagger's order is {}, but must be from 0 to 4: count the differences that "
          "its indicator takes",
          order);
  validate_policy(tagger);
  return {tolerance,
          order,
          RelativeTagger<Policy>,
          TakesFluxScale<Policy, Law>,
          [tagger](const Law& law, const auto& block, auto lists) {
            find_tags(law, tagger, block, lists);
          },
          [tagger](const Law& law) {
            using Values = State<Law, PackOf<Law>>;
            indicator(tagger, law, AnyStencil<Law, Values>{"the tagger", 2}, Values::filled(1));
          }};
}

}  // namespace detail

/// A Tagging is made from any Tagger.
template <ConservationLaw Law>
class Tagging {
 public:
  template <detail::OtherThan<Tagging> Policy>
  requires Tagger<Policy, Law> Tagging(const Policy& tagger)
      : inner_(detail::tagging_kernel<Law>(tagger)) {}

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
