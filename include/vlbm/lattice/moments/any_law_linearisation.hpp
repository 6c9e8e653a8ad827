// A linearisation is a law linearised at one cell's state: all that the limited collision asks of
// the physics. It has a basis for small changes, in which they are limited, and the flux Jacobian A
// in that basis. This one needs nothing but the law's flux.
#pragma once

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/lattice/limiter.hpp"
#include "vlbm/lattice/moments/link_factors.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm::detail {

template <ConservationLaw Law, Number T>
class AnyLawLinearisation {
 public:
  using Change = State<Law, T>;

  /// This holds what follows from one state by divisions and roots.
  struct Derived {
    T speed;
  };

  VLBM_INLINE static void derive(const Law& law, const State<Law, T>& w, Derived& derived) {
    derived.speed = law.wave_speed(w);
  }

  /// A Side holds what lies across one face.
  struct Side {
    Change step;  ///< the state above the face less the state below it
    T weight;

    /// Gives the full weight to lanes whose face is towards another level.
    VLBM_INLINE void open(const auto& lanes) {
      weight = select(lanes, LinkFactors<Law::dimension, T>::full_weight, weight);
    }
  };

  /// This says whether a neighbour of the same state is sure to give the weight of the cell's own
  /// speed().
  static constexpr bool repeatable = false;

  /// Call this first. Linearisations and sides are filled in place, since copying them would be
  /// slow.
  VLBM_INLINE void centre_on(const Law& law, const State<Law, T>& w) {
    law_ = &law;
    assign(w_, w);
    speed_ = law.wave_speed(w);
  }

  [[nodiscard]] VLBM_INLINE const State<Law, T>& state() const { return w_; }

  [[nodiscard]] VLBM_INLINE T wave_speed() const { return speed_; }
  [[nodiscard]] VLBM_INLINE Change to_basis(const State<Law, T>& change) const { return change; }
  [[nodiscard]] VLBM_INLINE State<Law, T> to_conserved(const Change& b) const { return b; }

  [[nodiscard]] VLBM_INLINE auto positives() const { return law_->positives(w_); }

  /// Gives the speed of the fastest wave along an axis.
  [[nodiscard]] VLBM_INLINE T speed(int /*axis*/) const { return speed_; }

  /// Gives the cell's own state and flux, in the basis.
  [[nodiscard]] VLBM_INLINE Change own() const { return w_; }
  [[nodiscard]] VLBM_INLINE Change flux(int axis) const { return law_->flux(w_, axis); }

  /// Gives A b, by a central difference that stays admissible. Its error is of third order in b, so
  /// the step can be wide, and needs no scale of its own.
  [[nodiscard]] VLBM_INLINE Change jacobian(const Change& b, int axis) const {
    constexpr double reach = 0.125;
    constexpr double kept = 0.5;
    const T step = T(reach) * min(admissible_factor(*law_, w_, reach * b, kept),
                                  admissible_factor(*law_, w_, -reach * b, kept));
    const Change rise =
        difference(law_->flux(w_ + step * b, axis), law_->flux(w_ - step * b, axis));
    return select(step > 0, rise, Change{}) / select(step > 0, 2 * step, T(1));
  }

  VLBM_INLINE void look(const State<Law, T>& neighbour, const Derived& other, int link,
                        const LinkFactors<Law::dimension, T>& factors, Side& side) const {
    assign(side.step, Lattice<Law::dimension>::sign(link) > 0 ? neighbour - w_ : w_ - neighbour);
    side.weight = factors.weight(max(speed_, other.speed));
  }

  /// Lessens a slope in shocks that would ring. None are known here.
  VLBM_INLINE void flatten(Change& /*half_slope*/, T& /*slow_share*/, const Side& /*below*/,
                           const Side& /*above*/, int /*axis*/) const {}

  /// Takes out the part of a change that moves with the flow. No such part is known here.
  VLBM_INLINE Change take_slow_part(Change& /*b*/, T /*share*/) const {
    return Change::filled(-0.0);
  }
  [[nodiscard]] VLBM_INLINE Change fast_part(const Change& b) const { return b; }

  /// Adds to a population what spares its slow part the damping of the fastest wave.
  VLBM_INLINE void spare_slow_waves(Change& /*population*/, const Side& /*side*/, int /*link*/,
                                    const Change& /*to_face*/) const {}

 private:
  const Law* law_;
  State<Law, T> w_;
  T speed_;
};

/// This is specialised for laws whose waves are known.
template <ConservationLaw Law, Number T>
struct LinearisationOf {
  using Type = AnyLawLinearisation<Law, T>;
};

}  // namespace vlbm::detail
