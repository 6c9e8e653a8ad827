// The compressible Euler equations, with passive scalars Y if wanted:
//   W   = (rho,      rho u,             rho E,           rho Y)
//   Q_a = (rho u_a,  rho u u_a + p e_a, (rho E + p) u_a, rho u_a Y)
#pragma once

#include <concepts>
#include <string>

#include "vlbm/core/compiler.hpp"
#include "vlbm/core/math.hpp"
#include "vlbm/core/vec.hpp"
#include "vlbm/physics/gas/guarded_gas.hpp"
#include "vlbm/physics/ideal_gas.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// The state of a gas as people write it: {density, {u, v}, pressure}.
template <int D, int Scalars = 0>
struct Primitive {
  double density;
  Vec<double, D> velocity;
  double pressure;
  Vec<double, Scalars> scalars{};
};

template <int D, EquationOfState Gas = IdealGas, std::floating_point RealType = double,
          int Scalars = 0>
struct Euler {
  using Real = RealType;
  using Primitive = vlbm::Primitive<D, Scalars>;
  static constexpr int dimension = D;
  static constexpr int scalars = Scalars;
  static constexpr int components = D + 2 + Scalars;

  /// Where things stand in a state: w[density], w[momentum + axis], w[energy], w[scalar + i].
  static constexpr int density = 0;
  static constexpr int momentum = 1;
  static constexpr int energy = D + 1;
  static constexpr int scalar = D + 2;

  Gas gas{};

  template <Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, D> velocity(const Vec<T, components>& w) const {
    return (T(1) / w[density]) * momentum_of(w);
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T pressure(const Vec<T, components>& w) const {
    return detail::guarded(gas).pressure(w[density], internal_energy(w));
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T sound_speed(const Vec<T, components>& w) const {
    return sqrt(detail::guarded(gas).sound_speed_squared(w[density], pressure(w)));
  }

  template <Number T>
  requires detail::HasTemperature<Gas>
  [[nodiscard]] VLBM_INLINE T temperature(const Vec<T, components>& w) const {
    return detail::guarded(gas).temperature(w[density], pressure(w));
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, components> flux(const Vec<T, components>& w, int axis) const {
    const T u = velocity(w)[axis];
    const T p = pressure(w);
    Vec<T, components> q = u * w;
    q[density] = w[momentum + axis];
    q[momentum + axis] += p;
    q[energy] = (w[energy] + p) * u;
    VLBM_UNROLL
    for (int k = scalar; k < components; ++k) {
      q[k] = q[density] * (w[k] / w[density]);  // so that Y = 1 moves exactly as the mass does
    }
    return q;
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T wave_speed(const Vec<T, components>& w) const {
    const Vec<T, D> u = velocity(w);
    T fastest = abs(u[0]);
    VLBM_UNROLL
    for (int axis = 1; axis < D; ++axis) {
      fastest = max(fastest, abs(u[axis]));
    }
    return fastest + sound_speed(w);
  }

  /// Density and thermal energy, which for an ideal gas is a multiple of the pressure.
  template <Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, 2> positives(const Vec<T, components>& w) const {
    if constexpr (detail::HasColdEnergy<Gas>) {
      return {w[density], internal_energy(w) - detail::guarded(gas).cold_energy(w[density])};
    } else {
      return {w[density], internal_energy(w)};
    }
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE Vec<T, components> mirror(Vec<T, components> w, int axis) const {
    w[momentum + axis] = -w[momentum + axis];
    return w;
  }

  [[nodiscard]] Vec<Real, components> conserved(const Primitive& state) const {
    Vec<double, components> w{};
    w[density] = state.density;
    for (int axis = 0; axis < D; ++axis) {
      w[momentum + axis] = state.density * state.velocity[axis];
    }
    w[energy] = detail::guarded(gas).internal_energy(state.density, state.pressure) +
                0.5 * state.density * dot(state.velocity, state.velocity);
    for (int i = 0; i < Scalars; ++i) {
      w[scalar + i] = state.density * state.scalars[i];
    }
    return detail::cast<Real>(w);
  }

  [[nodiscard]] Primitive primitive(const Vec<Real, components>& state) const {
    const auto w = detail::cast<double>(state);
    Primitive result{w[density], velocity(w), pressure(w)};
    for (int i = 0; i < Scalars; ++i) {
      result.scalars[i] = w[scalar + i] / w[density];
    }
    return result;
  }

  /// The names that readers of AMReX plotfiles know.
  [[nodiscard]] static std::string component_name(int k) {
    if (k >= scalar) {
      return fmt::format("scalar{}_density", k - scalar);
    }
    if (k == density || k == energy) {
      return k == density ? "density" : "eden";
    }
    return fmt::format("{}mom", "xyz"[k - momentum]);
  }

  void validate() const { detail::validate_policy(gas); }

  /// The limiter's quick test of several states, multiplied out so that it needs no division.
  template <Number T, int Count>
  requires(!detail::HasColdEnergy<Gas>) VLBM_INLINE
      friend auto all_positives_above(const Euler& /*law*/,
                                      const Vec<Vec<T, components>, Count>& states,
                                      const Vec<T, 2>& least) {
    const auto margin = [&](const Vec<T, components>& w) {
      return w[density] * (w[energy] - least[1]) - T(0.5) * dot(momentum_of(w), momentum_of(w));
    };
    T thinnest = states[0][density];
    auto warm = margin(states[0]) > 0;  // and so not NaN
    VLBM_UNROLL
    for (int i = 1; i < Count; ++i) {
      thinnest = min(thinnest, states[i][density]);
      warm = warm && margin(states[i]) > 0;
    }
    return warm && thinnest > least[0];
  }

 private:
  template <Number T>
  VLBM_INLINE static Vec<T, D> momentum_of(const Vec<T, components>& w) {
    Vec<T, D> m{};
    VLBM_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      m[axis] = w[momentum + axis];
    }
    return m;
  }

  template <Number T>
  [[nodiscard]] VLBM_INLINE T internal_energy(const Vec<T, components>& w) const {
    return w[energy] - T(0.5) * dot(momentum_of(w), velocity(w));
  }
};

namespace detail {

template <class Law>
concept IsEuler =
    std::same_as<Law, Euler<Law::dimension, decltype(Law::gas), typename Law::Real, Law::scalars>>;

}  // namespace detail
}  // namespace vlbm
