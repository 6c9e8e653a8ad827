// Viscosity, heat conduction and the diffusion of scalars. Their sweeps are compiled where a
// viscosity is made, so that an inviscid program pays nothing.
#pragma once

#include <array>
#include <concepts>
#include <string_view>
#include <utility>

#include "vlbm/core/language/inner.hpp"
#include "vlbm/level/moments/scheme.hpp"
#include "vlbm/level/radial/terms.hpp"
#include "vlbm/level/viscous/terms.hpp"
#include "vlbm/physics/viscosity_laws.hpp"

namespace vlbm {
namespace detail {

inline void validate_coefficient(const char* name, double value) {
  require(value >= 0 && is_finite(value),
          "{} is {}, but must be finite and at least 0: air's viscosity is 1.8e-5 in SI units",
          std::string_view(name), value);
}

template <class Rule, class Law, class T>
concept GivesViscosity = std::copy_constructible<Rule> &&
    requires(const Rule rule, const State<Law, T> w) {
  { rule(w) } -> std::convertible_to<T>;
};

template <class Rule, class Law>
concept ViscosityRule =
    GivesViscosity<Rule, Law, PackOf<Law>> || GivesViscosity<Rule, Law, typename Law::Real>;

template <class Formula>
concept ViscosityFormula = std::same_as<Formula, Sutherland> || std::same_as<Formula, PowerLaw>;

}  // namespace detail

/// The dynamic viscosity of Euler's gas, which needs a temperature. It is made from a number,
/// Sutherland, a PowerLaw, or a callable of the state, for packs or for one cell; or is empty.
template <ConservationLaw Law>
class Viscosity {
  using T = detail::PackOf<Law>;

 public:
  Viscosity() = default;

  Viscosity(detail::Arithmetic auto constant) requires detail::GasDynamics<Law> : inner_(sweeps()) {
    detail::validate_coefficient("the viscosity", constant);
    inner_.rule.viscosity = [constant](const Law& /*law*/, const State<Law, T>& /*w*/) {
      return T(constant);
    };
  }

  template <detail::ViscosityFormula Formula>
  requires detail::GasDynamics<Law> Viscosity(Formula formula) : inner_(sweeps()) {
    detail::require(formula.temperature > 0,
                    "the viscosity's temperature is {}, but must be above 0: give the absolute one",
                    formula.temperature);
    detail::validate_coefficient("the viscosity at half its temperature",
                                 formula(formula.temperature / 2));
    if constexpr (detail::HasTemperature<decltype(Law::gas)>) {
      inner_.rule.viscosity = [formula](const Law& law, const State<Law, T>& w) {
        return formula(law.temperature(w));
      };
    }
  }

  template <detail::OtherThan<Viscosity> Rule>
  requires detail::GasDynamics<Law> && detail::ViscosityRule<Rule, Law> Viscosity(Rule rule)
      : inner_(sweeps()) {
    inner_.rule.viscosity = [rule = std::move(rule)](const Law& /*law*/,
                                                     const State<Law, T>& w) -> T {
      if constexpr (detail::GivesViscosity<Rule, Law, T>) {
        return rule(w);
      } else {
        T values{};
        for (int lane = 0; lane < T::size; ++lane) {
          values.lanes[lane] = static_cast<typename Law::Real>(rule(detail::lane_of(w, lane)));
        }
        return values;
      }
    };
  }

 private:
  friend detail::Inner;
  static detail::TransportKernel<Law> sweeps();
  detail::TransportKernel<Law> inner_;
};

template <ConservationLaw Law>
detail::TransportKernel<Law> Viscosity<Law>::sweeps() {
  using detail::limited_kernel, detail::ViscousTerms, detail::WithRadialTerms;
  if constexpr (detail::HasTemperature<decltype(Law::gas)>) {
    return {
        {},
        {limited_kernel<Law, ViscousTerms<Law, WithRadialTerms<Law, detail::PlainTerms<Law>>>>(),
         limited_kernel<Law,
                        ViscousTerms<Law, WithRadialTerms<Law, detail::HydrostaticTerms<Law>>>>()},
        &detail::measure_diffusion<Law>,
        &detail::no_slip_contact<Law>,
        &detail::cell_coefficients<Law>,
        &detail::moment_scheme<Law>};
  } else {
    detail::fail("there is a viscosity, but {}", std::string_view(detail::no_temperature));
  }
}

/// With a viscosity, the equations are those of Navier and Stokes.
template <ConservationLaw Law>
struct Transport {
  Viscosity<Law> viscosity{};
  double prandtl = 0.71;  ///< infinity for no conduction
  double bulk_viscosity = 0;
  double schmidt = 1;  ///< of all passive scalars; infinity for no diffusion
};

}  // namespace vlbm
