// Source terms, dW/dt + div Q = S(W, x, t), by Strang splitting: half a step of S before the sweep
// and half after it, each to a tolerance and with f - f_eq kept.
#pragma once

#include <memory>
#include <utility>
#include <variant>

#include "vlbm/core/language/inner.hpp"
#include "vlbm/level/potential.hpp"
#include "vlbm/level/source/kernels.hpp"

namespace vlbm {
namespace detail {

template <ConservationLaw Law, SourceTerm<Law> Term>
SourceKernel<Law> source_kernel(Term given) {
  const auto term = std::make_shared<const Term>(std::move(given));
  SourceKernel<Law> kernel;
  kernel.scheme = &moment_scheme<Law>;
  kernel.apply = [term](const Law& law, const auto& block, const auto& step, const auto& account) {
    apply_source(law, *term, block, step, account);
  };
  kernel.forecast = [term](const Law& law, const auto& block, const auto& forecast) {
    return forecast_source(law, *term, block, forecast);
  };
  if constexpr (std::same_as<Term, Gravity<Law::dimension>> && GasDynamics<Law>) {
    if (is_finite(norm(term->acceleration))) {
      const Potential<Law> potential(*term);
      kernel.as_gravity = inner_of(potential);
    }
  }
  return kernel;
}

}  // namespace detail

/// A Source is made from a SourceTerm, or is empty.
template <ConservationLaw Law>
class Source {
 public:
  Source() = default;

  template <detail::OtherThan<Source> Term>
  requires SourceTerm<Term, Law> Source(Term given)
      : inner_(detail::source_kernel<Law>(std::move(given))) {}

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
