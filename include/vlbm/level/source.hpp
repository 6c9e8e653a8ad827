// Source terms, dW/dt + div Q = S(W, x, t), by Strang splitting: half a step of S before the sweep
// and half after it, each to a tolerance and with f - f_eq kept.
#pragma once

#include <memory>
#include <utility>
#include <variant>

#include "vlbm/core/inner.hpp"
#include "vlbm/level/source/kernels.hpp"

namespace vlbm {

/// Made from a SourceTerm, or empty.
template <ConservationLaw Law>
class Source {
 public:
  Source() = default;

  template <detail::OtherThan<Source> Term>
  requires SourceTerm<Term, Law> Source(Term given) {
    const auto term = std::make_shared<const Term>(std::move(given));
    inner_.apply = [term](const Law& law, const auto& records, const auto& block, const auto& step,
                          const auto& account) {
      std::visit(
          [&](const auto& fields) {
            detail::apply_source(law, *term, fields, block, step, account);
          },
          records);
    };
    inner_.forecast = [term](const Law& law, const auto& records, const auto& block,
                             const auto& forecast) {
      return std::visit(
          [&](const auto& fields) {
            return detail::forecast_source(law, *term, fields, block, forecast);
          },
          records);
    };
    if constexpr (std::same_as<Term, Gravity<Law::dimension>> && detail::IsEuler<Law>) {
      if (detail::is_finite(norm(term->acceleration))) {
        const Potential<Law> potential(*term);
        inner_.as_gravity = detail::inner_of(potential);
      }
    }
  }

  /// Without this, compilers would not say which requirement is missed.
  template <detail::OtherThan<Source> Term>
  requires(!SourceTerm<Term, Law>) Source(Term /*unfit*/) {
    static_assert(SourceTerm<Term, Law>, "term(w, position, time) must give a state");
  }

 private:
  friend detail::Inner;
  detail::SourceKernel<Law> inner_;
};

}  // namespace vlbm
