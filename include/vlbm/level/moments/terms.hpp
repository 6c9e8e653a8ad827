// What the limited sweep asks about one pack, with nothing but the law's flux and under gravity.
#pragma once

#include <variant>

#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/level/moments/settings.hpp"
#include "vlbm/level/moments/streaming.hpp"
#include "vlbm/physics/condition.hpp"

namespace vlbm::detail {

/// A pack that is about to collide.
template <ConservationLaw Law>
struct SweptPack {
  const Law& law;
  const EdgeFaces<Law>& block;
  const SweepSettings<Law>& settings;
  WholePack at;
  const EdgePack<Law::dimension>* edge;  ///< null for an inner pack
  const Linearisation<Law, PackOf<Law>>& linearised;
};

template <ConservationLaw Law>
class PlainTerms {
  using T = PackOf<Law>;
  using Real = typename Law::Real;
  using Change = State<Law, T>;
  using Factors = LinkFactors<Law::dimension, Real>;

 public:
  using Gravity = Absent;
  using Radial = Absent;
  static constexpr bool diffuses = false;
  static constexpr bool keeps_uniform_flow = true;

  VLBM_INLINE explicit PlainTerms(const SweptPack<Law>& pack) : linearised_(pack.linearised) {}

  VLBM_INLINE void look(const Change& neighbour, const auto& derived, int link, const auto& factors,
                        auto& side) const {
    linearised_.look(neighbour, derived, link, factors, side);
  }

  /// Gives the part of d that stands for the slope which is limited.
  [[nodiscard]] VLBM_INLINE Change difference(int /*axis*/, const Change& d) const { return d; }

  /// Gives the `further` of limit_slopes.
  [[nodiscard]] VLBM_INLINE Change rate() const { return Change::filled(-0.0); }

  [[nodiscard]] VLBM_INLINE Change whole_slope(int /*axis*/, const Change& limited) const {
    return limited;
  }

  /// Makes a population from what for_each_population gives.
  [[nodiscard]] VLBM_INLINE Change population(int /*link*/, const Change& b, const auto& /*side*/,
                                              const Slopes<Law, T>& /*slopes*/,
                                              T /*half_slowness*/) const {
    return linearised_.to_conserved(b);
  }

  /// Gives what enters through a side of the domain: from a given state, or else as at an outflow.
  /// A boundary cell is in an edge pack, and so still has the state that it collided with.
  static State<Law> entering(const Law& law, const EdgeFaces<Law>& block, const Face& face,
                             const Condition<Law>& condition, const Factors& factors) {
    const auto* given = std::get_if<State<Law>>(&condition);
    if (given == nullptr) {
      return block.backflow(face);
    }
    const int inward = Lattice<Law::dimension>::opposite(face.link);
    Linearisation<Law, Real> linearised;
    linearised.centre_on(law, *given);
    const auto side =
        side_towards(law, linearised, block.cells[0].read(face.offset), inward, factors);
    return sent_from_outside(law, linearised, side, inward, factors);
  }

 private:
  const Linearisation<Law, T>& linearised_;
};

template <GasDynamics Law>
class HydrostaticTerms {
  using T = PackOf<Law>;
  using Real = typename Law::Real;
  using Change = State<Law, T>;
  using Links = Lattice<Law::dimension>;
  using Factors = LinkFactors<Law::dimension, Real>;

 public:
  using Gravity = GravitySource<Law>;
  using Radial = Absent;
  static constexpr bool diffuses = false;
  static constexpr bool keeps_uniform_flow = false;

  VLBM_INLINE explicit HydrostaticTerms(const SweptPack<Law>& pack)
      : linearised_(pack.linearised),
        block_(pack.block),
        edge_(pack.edge),
        to_neighbours_(rises_at(pack.block, pack.at)) {
    const auto* edge = pack.edge;
    if (edge == nullptr) [[likely]] {
      gravity_.centre_on(linearised_, to_neighbours_);
      return;
    }
    const auto rises = select(mask_of<Real>(edge->used), to_neighbours_, PotentialSteps<Law, T>{});
    gravity_.centre_on(linearised_, rises);
    // A stand-in for a neighbour is as high as the cell that it copies.
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      to_neighbours_[link] =
          select(mask_of<Real>(edge->wall[link] | edge->level_edge[link] | edge->outflow[link]), 0,
                 rises[link]);
    }
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      to_neighbours_[link] = select(mask_of<Real>(edge->outflow[link]),
                                    to_neighbours_[Links::opposite(link)], to_neighbours_[link]);
    }
  }

  VLBM_INLINE void look(const Change& neighbour, const auto& derived, int link, const auto& factors,
                        auto& side) const {
    linearised_.look_uphill(neighbour, derived, to_neighbours_[link], link, factors, side);
  }

  [[nodiscard]] VLBM_INLINE Change difference(int axis, const Change& d) const {
    return d + (1.0 / Law::dimension) * linearised_.to_conserved(gravity_.half_slope(axis));
  }

  [[nodiscard]] VLBM_INLINE Change rate() const { return gravity_.rate(); }

  [[nodiscard]] VLBM_INLINE Change whole_slope(int axis, const Change& limited) const {
    return limited + gravity_.half_slope(axis);
  }

  [[nodiscard]] VLBM_INLINE Change population(int link, const Change& b, const auto& side,
                                              const Slopes<Law, T>& slopes, T half_slowness) const {
    const T weight = side.weight;
    Change lift = gravity_.lift(link);
    if (edge_ != nullptr) [[unlikely]] {
      lift += at_edge(link, weight, slopes, half_slowness);
    }
    Change g = linearised_.to_conserved(
        b + link_response<Law>(linearised_, lift, link, weight, half_slowness));
    g[Law::energy] += half_slowness * gravity_.enthalpy_flux(link, slopes.half);
    return g;
  }

  static State<Law> entering(const Law& law, const EdgeFaces<Law>& block, const Face& face,
                             const Condition<Law>& condition, const Factors& factors) {
    const auto* given = std::get_if<State<Law>>(&condition);
    const int inward = Links::opposite(face.link);
    const State<Law> inside = block.cells[0].read(face.offset);
    const auto rises = rises_at(block, std::ptrdiff_t{face.offset});
    Linearisation<Law, Real> linearised;
    if (given != nullptr) {
      linearised.centre_on(law, *given);
      typename Linearisation<Law, Real>::Derived derived;
      typename Linearisation<Law, Real>::Side side;
      linearised.derive(law, inside, derived);
      linearised.look_uphill(inside, derived, -rises[face.link], inward, factors, side);
      return sent_from_outside(law, linearised, side, inward, factors,
                               link_response<Law>(linearised, linearised.lift(-rises[face.link]),
                                                  inward, side.weight, factors.half_slowness));
    }
    // What the cell sent inward was lifted to its inner face.
    linearised.centre_on(law, inside);
    const State<Law> backflow = block.backflow(face);
    const Real weight = block.note(face, SideNote::weight)[0];
    const State<Law> change = linearised.to_conserved(link_response<Law>(
        linearised, linearised.lift(rises[face.link]) - linearised.lift(rises[inward]), inward,
        weight, factors.half_slowness));
    return admissibly_changed(law, backflow, change, inward, weight, factors.half_slowness);
  }

 private:
  /// Keeps what an edge pack needs after the sweep, and gives the further lift towards another
  /// level. That pressure belongs to the cell's weight, which so gets it back as a force.
  VLBM_INLINE Change at_edge(int link, T weight, const Slopes<Law, T>& slopes,
                             T half_slowness) const {
    if (edge_->notes[link] != edge_->none) {
      block_.extra(edge_->notes[link]).set(SideNote::weight, {weight});
    }
    if (!edge_->meets_other_level()) {
      return {};
    }
    const int axis = Links::axis(link);
    const auto on = [&, pressure = gravity_.edge_pressure(axis, slopes.half[axis])](int side) {
      return select(mask_of<Real>(edge_->level_edge[side]), pressure, 0);
    };
    store(block_.gravity_notes(*edge_).data, WholePack{(Law::momentum + axis) * T::size},
          2 * half_slowness * (on(2 * axis + 1) - on(2 * axis)));
    return linearised_.compressed_by(on(link));
  }

  const Linearisation<Law, T>& linearised_;
  const EdgeFaces<Law>& block_;
  const EdgePack<Law::dimension>* edge_;
  PotentialSteps<Law, T> to_neighbours_;
  GravityTerms<Law, T> gravity_;
};

}  // namespace vlbm::detail
