// How the dynamic viscosity depends on the temperature.
#pragma once

#include "vlbm/core/math.hpp"

namespace vlbm {

/// The defaults are air in SI units.
struct Sutherland {
  double viscosity = 1.716e-5;  ///< at the temperature below
  double temperature = 273.15;
  double constant = 110.4;

  template <Number T>
  T operator()(T at) const {
    const T ratio = T(1 / temperature) * at;
    return T(viscosity * (temperature + constant)) * ratio * sqrt(ratio) / (at + T(constant));
  }
};

struct PowerLaw {
  double viscosity;  ///< at the temperature below
  double temperature;
  double exponent;

  template <Number T>
  T operator()(T at) const {
    return T(viscosity) * T(pow(T(1 / temperature) * at, exponent));
  }
};

}  // namespace vlbm
