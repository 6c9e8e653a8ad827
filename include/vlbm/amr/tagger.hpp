// Holds any tagger, so that the solver's type does not depend on it.
#pragma once

#include <cmath>
#include <concepts>

#include "vlbm/amr/curvature_tagger.hpp"
#include "vlbm/amr/tagging/find_tags.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/inner.hpp"

namespace vlbm {

/// Made from any Tagger.
template <ConservationLaw Law>
class Tagging {
 public:
  template <detail::OtherThan<Tagging> Policy>
  requires Tagger<Policy, Law> Tagging(const Policy& tagger)
      : inner_{static_cast<double>(tagger.tolerance), tagger.order, detail::RelativeTagger<Policy>,
               detail::TakesFluxScale<Policy, Law>,
               [tagger](const Law& law, const auto& block, auto lists) {
                 if constexpr (std::same_as<Policy, CurvatureTagger>) {
                   if (block.storage == detail::Storage::moments) {
                     return detail::find_tags(law, detail::SharpCurvature{}, block, lists);
                   }
                 }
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
