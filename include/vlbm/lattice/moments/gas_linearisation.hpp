// The linearisation of a gas (see any_law_linearisation.hpp). Its basis is b = (d rho, m, dp, rho
// dY), m = rho du:
//   A_a b = u_a b + (m_a,  dp in momentum a,  a^2 m_a,  0)
//   dp    = chi d rho + Gamma d(rho e)
#pragma once

#include <concepts>

#include "vlbm/lattice/moments/any_law_linearisation.hpp"
#include "vlbm/physics/euler.hpp"
#include "vlbm/physics/gas/hydrostatics.hpp"
#include "vlbm/physics/stiffened_gas.hpp"

namespace vlbm::detail {

template <GasDynamics Law, Number T, int D = Law::dimension, int Scalars = Law::scalars>
class GasLinearisation {
  using Gas = decltype(Law::gas);
  static constexpr int pressure = Law::energy;  // its place in the basis

  /// Gamma is gamma - 1, and chi is 0.
  static constexpr bool linear = std::same_as<Gas, IdealGas> || std::same_as<Gas, StiffenedGas>;

 public:
  using Change = State<Law, T>;

  struct Derived {
    Vec<T, D> velocity;
    T energy;
    T pressure;
    T sound_squared;
    T sound;
  };

  /// It rounds at each stage, so that a state gives the same bits as a cell and as a neighbour.
  VLBM_INLINE static void derive(const Law& law, const State<Law, T>& w, Derived& gas) {
    assign(gas.velocity, rounded(law.velocity(w)));
    gas.energy = rounded(w[Law::energy] - T(0.5) * rounded_dot(gas.velocity, momentum_of(w)));
    gas.pressure = rounded(guarded(law.gas).pressure(w[Law::density], gas.energy));
    gas.sound_squared =
        rounded(guarded(law.gas).sound_speed_squared(w[Law::density], gas.pressure));
    gas.sound = sqrt(gas.sound_squared);
  }

  struct Side {
    Change step;
    T weight;
    T shock;   ///< the jump in pressure over the sum of both rho a^2, since a liquid's may be zero
    T spared;  ///< the part of the weight that the entropy wave and the scalars do not need
    /// This is the change, for that part, from the centre to the middle of the two cells, in the
    /// entropy wave's density and, if the gas is not linear, in the energy that goes with it.
    Vec<T, linear ? 1 : 2> to_middle;

    VLBM_INLINE void open(const auto& lanes) {
      weight = select(lanes, LinkFactors<D, T>::full_weight, weight);
      spared = select(lanes, T(0), spared);
    }
  };

  /// Bounding the scalars may change their last bits.
  static constexpr bool repeatable = Scalars == 0 && linear;

  VLBM_INLINE void centre_on(const Law& law, const State<Law, T>& w) {
    law_ = &law;
    assign(w_, w);
    derive(law, w, own_);
    compliance_ = T(1) / own_.sound_squared;
    if constexpr (linear) {
      grueneisen_ = static_cast<T>(law_->gas.gamma - 1);
      energy_per_pressure_ = static_cast<T>(1 / (law_->gas.gamma - 1));
      chi_ = 0;
    } else {
      // This is exact, up to rounding, where pressure is linear in energy, as in most models.
      const T step = T(1.0 / 1024) * density() * own_.sound_squared;
      energy_per_pressure_ = (guarded(law_->gas).internal_energy(density(), own_.pressure + step) -
                              guarded(law_->gas).internal_energy(density(), own_.pressure)) /
                             step;
      grueneisen_ = T(1) / energy_per_pressure_;
      chi_ = own_.sound_squared - grueneisen_ * (own_.energy + own_.pressure) / density();
    }
    VLBM_UNROLL
    for (int i = 0; i < Scalars; ++i) {
      fractions_[i] = w[Law::scalar + i] / w[Law::density];
    }
    kinetic_ = T(0.5) * rounded_dot(own_.velocity, own_.velocity);
  }

  [[nodiscard]] VLBM_INLINE const State<Law, T>& state() const { return w_; }

  [[nodiscard]] VLBM_INLINE const Derived& derived() const { return own_; }

  [[nodiscard]] VLBM_INLINE T speed(int axis) const {
    return abs(own_.velocity[axis]) + own_.sound;
  }

  [[nodiscard]] VLBM_INLINE T wave_speed() const {
    T fastest = speed(0);
    VLBM_UNROLL
    for (int axis = 1; axis < D; ++axis) {
      fastest = max(fastest, speed(axis));
    }
    return fastest;
  }

  [[nodiscard]] VLBM_INLINE auto mach_below(double most) const {
    return wave_speed() < T(most) * own_.sound;
  }

  [[nodiscard]] VLBM_INLINE Vec<T, 2> positives() const {
    if constexpr (HasColdEnergy<Gas>) {
      return law_->positives(w_);
    } else {
      return {density(), own_.energy};
    }
  }

  [[nodiscard]] VLBM_INLINE Change to_basis(Change b) const {
    const T mass = b[Law::density];
    const T energy = b[Law::energy] - dot(own_.velocity, momentum_of(b)) + kinetic_ * mass;
    b[pressure] = pressure_of(mass, energy);
    shift<-1>(b);
    return b;
  }

  [[nodiscard]] VLBM_INLINE State<Law, T> to_conserved(Change b) const {
    const T mass = b[Law::density];
    T thermal = b[pressure];
    if constexpr (!linear) {
      thermal -= chi_ * mass;
    }
    const T energy = rounded_dot(own_.velocity, momentum_of(b));
    b[Law::energy] =
        multiply_add(energy_per_pressure_, thermal, multiply_add(kinetic_, mass, energy));
    shift<1>(b);
    return b;
  }

  // In these two, -0 stands for zero, because adding it costs no instruction.
  [[nodiscard]] VLBM_INLINE Change own() const {
    Change b = Change::filled(-0.0);
    b[Law::density] = density();
    b[pressure] = rounded(pressure_of(density(), own_.energy));
    return b;
  }

  [[nodiscard]] VLBM_INLINE Change flux(int axis) const {
    Change q = Change::filled(-0.0);
    q[Law::density] = w_[Law::momentum + axis];
    q[Law::momentum + axis] = own_.pressure;
    q[pressure] = rounded(own_.velocity[axis] * own()[pressure]);
    return q;
  }

  [[nodiscard]] VLBM_INLINE Change jacobian(const Change& b, int axis) const {
    Change result = own_.velocity[axis] * b;
    result[Law::density] += b[Law::momentum + axis];
    result[Law::momentum + axis] += b[pressure];
    result[pressure] += own_.sound_squared * b[Law::momentum + axis];
    return result;
  }

  VLBM_INLINE void look(const State<Law, T>& neighbour, const Derived& other, int link,
                        const LinkFactors<D, T>& factors, Side& side) const {
    look(neighbour, other, neighbour[Law::density], link, factors, side);
  }

  /// Gives the change from the centre to where the potential is higher by `rise`, in gas at rest.
  [[nodiscard]] VLBM_INLINE Change lift(T rise) const {
    return compressed_by(hydrostatic_strain(rise, own_.sound_squared) * density() *
                         own_.sound_squared);
  }

  [[nodiscard]] VLBM_INLINE Change compressed_by(T pressure_change) const {
    Change b{};
    b[Law::density] = compliance_ * pressure_change;
    b[pressure] = pressure_change;
    return b;
  }

  /// Sees only the jump that is left when both cells are lifted to the face between them.
  VLBM_INLINE void look_uphill(const State<Law, T>& neighbour, Derived other, T rise, int link,
                               const LinkFactors<D, T>& factors, Side& side) const {
    const T here = hydrostatic_strain(rise, own_.sound_squared);
    const T there = hydrostatic_strain(-rise, other.sound_squared);
    const State<Law, T> level = neighbour + (there * with_enthalpy<Law>(neighbour, other.pressure) -
                                             here * with_enthalpy<Law>(w_, own_.pressure));
    other.energy += there * (other.energy + other.pressure) - here * (own_.energy + own_.pressure);
    other.pressure += there * neighbour[Law::density] * other.sound_squared -
                      here * density() * own_.sound_squared;
    look(level, other, neighbour[Law::density], link, factors, side);
  }

  VLBM_INLINE void look(const State<Law, T>& neighbour, const Derived& other, T other_density,
                        int link, const LinkFactors<D, T>& factors, Side& side) const {
    const int axis = Lattice<D>::axis(link);
    const bool up = Lattice<D>::sign(link) > 0;
    const T drift = abs(other.velocity[axis]);
    Change step;
    VLBM_UNROLL
    for (int k = 0; k < Law::components; ++k) {
      step[k] = up ? neighbour[k] - w_[k] : w_[k] - neighbour[k];
    }
    assign(side.step, to_basis(step));
    side.weight = factors.weight(max(speed(axis), drift + other.sound));

    // What the mean density has over that of the lighter cell is left out of both sides'
    // populations. That moves nothing, and keeps them within what the lighter cell can send.
    const T surplus =
        max(T(0), T(0.5) * abs(side.step[Law::density]) - T(0.1) * min(density(), other_density));
    T wariness = 3;
    if constexpr (!linear) {  // the basis is linear, but the pressure of the limiter must be true
      const T missed =
          pressure_of(neighbour[Law::density] - density(), other.energy - own_.energy) -
          (other.pressure - own_.pressure);
      side.step[pressure] -= up ? missed : -missed;
      side.to_middle[1] = T(0.5) * missed - chi_ * surplus;
      // Where the basis is poor, sparing can cool a real gas until it has no speed of sound.
      wariness += 100 * abs(missed) * compliance_ / density();
    }
    side.to_middle[0] = T(up ? 0.5 : -0.5) * entropy_wave(side.step) - surplus;

    side.shock = abs(side.step[pressure]) /
                 (rounded(density() * own_.sound_squared) + other_density * other.sound_squared);
    // Nothing is spared in a strong shock.
    side.spared =
        max(T(0), side.weight * (1 - wariness * side.shock) -
                      rounded(factors.half_slowness * max(abs(own_.velocity[axis]), drift)));
  }

  /// A shock that hardly moves through the cells sheds ripples, unless its slopes are flattened.
  /// Its speed is the jump in momentum over that in density. Any shock is one wave, whose parts
  /// must be carried alike, and so lowers `slow_share`.
  VLBM_INLINE void flatten(Change& half_slope, T& slow_share, const Side& below, const Side& above,
                           int axis) const {
    constexpr double least_shock = 0.015;
    const T shock = max(below.shock, above.shock);
    if (any(shock > least_shock)) [[unlikely]] {
      const T mass = below.step[Law::density] + above.step[Law::density];
      const T expansion = below.step[Law::momentum + axis] + above.step[Law::momentum + axis];
      const T strength = min(shock, -expansion / (density() * own_.sound)) - least_shock;
      slow_share = clamped(2 - 10 * strength, T(0), slow_share);
      const T slow = rounded(T(0.6) * own_.sound * abs(mass));
      const T slowness = max(slow - abs(expansion + own_.velocity[axis] * mass), T(0)) /
                         select(slow > 0, slow, T(1));
      assign(half_slope, (1 - T(0.35) * clamped(6 * strength * slowness, T(0), T(1))) * half_slope);
    }
  }

  /// Moves the slow part, which is the scalars and a share of the entropy wave, out of a change.
  VLBM_INLINE Change take_slow_part(Change& b, T share) const {
    Change slow = Change::filled(-0.0);
    slow[Law::density] = rounded(share * entropy_wave(b));
    b[Law::density] -= slow[Law::density];
    VLBM_UNROLL
    for (int k = Law::scalar; k < Law::components; ++k) {
      slow[k] = b[k];
      b[k] = 0;
    }
    return slow;
  }

  [[nodiscard]] VLBM_INLINE Change fast_part(Change b) const {
    b[Law::density] = rounded(compliance_ * b[pressure]);
    VLBM_UNROLL
    for (int k = Law::scalar; k < Law::components; ++k) {
      b[k] = 0;
    }
    return b;
  }

  /// Takes the slow part from the damping of the fastest wave down to its own. So a contact at rest
  /// stays. `to_face` is the change from the centre to the link's face.
  VLBM_INLINE void spare_slow_waves(Change& population, const Side& side, int link,
                                    const Change& to_face) const {
    population[Law::density] += side.spared * (side.to_middle[0] - entropy_wave(to_face));
    if constexpr (!linear) {
      population[pressure] += side.spared * side.to_middle[1];
    }
    VLBM_UNROLL
    for (int k = Law::scalar; k < Law::components; ++k) {
      population[k] += side.spared * (T(0.5 * Lattice<D>::sign(link)) * side.step[k] - to_face[k]);
    }
  }

 private:
  [[nodiscard]] VLBM_INLINE T density() const { return w_[Law::density]; }

  [[nodiscard]] VLBM_INLINE T entropy_wave(const Change& b) const {
    return signed_multiply_add(-1, compliance_, b[pressure], b[Law::density]);
  }

  [[nodiscard]] VLBM_INLINE T pressure_of(T density_change, T energy_change) const {
    if constexpr (linear) {
      return grueneisen_ * energy_change;
    } else {
      return grueneisen_ * energy_change + chi_ * density_change;
    }
  }

  VLBM_INLINE static Vec<T, D> momentum_of(const Change& b) { return part_of<D>(b, Law::momentum); }

  /// Adds or takes away the momentum and scalars that b's density has at the cell's own u and Y.
  template <int Sign>
  VLBM_INLINE void shift(Change& b) const {
    const T mass = b[Law::density];
    VLBM_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      b[Law::momentum + axis] =
          signed_multiply_add(Sign, own_.velocity[axis], mass, b[Law::momentum + axis]);
    }
    VLBM_UNROLL
    for (int i = 0; i < Scalars; ++i) {
      b[Law::scalar + i] += fractions_[i] * (Sign > 0 ? mass : -mass);
    }
  }

  const Law* law_;
  State<Law, T> w_;
  Derived own_;
  T compliance_;  ///< 1 / a^2
  T kinetic_;     ///< u^2 / 2
  T grueneisen_;  ///< Gamma
  T energy_per_pressure_;
  T chi_;
  Vec<T, Scalars> fractions_;
};

template <GasDynamics Law, Number T>
struct LinearisationOf<Law, T> {
  using Type = GasLinearisation<Law, T>;
};

}  // namespace vlbm::detail
