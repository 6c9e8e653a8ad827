// What the packs that were collided last have sent: two rows of them, or two planes.
#pragma once

#include <cstddef>

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/moments/neighbourhood.hpp"

namespace vlbm::detail {

/// Packs in uniform flow share one copy of their populations.
template <ConservationLaw Law>
class SentWindow {
  using Real = typename Law::Real;
  using T = Pack<Real>;
  using Links = Lattice<Law::dimension>;
  using States = PackedStates<Law>;

 public:
  static std::size_t room_for(const PackPlan<Law::dimension>& plan) {
    return plan.window * (Links::links + 1) * States::length;
  }

  SentWindow(const PackPlan<Law::dimension>& plan, Real* room)
      : plan_(plan), room_{room}, notes_(plan.window, Note{room_}) {}

  /// Gives a pack room for its populations.
  VLBM_INLINE States open(int slot) { return open(slot, /*uniform=*/false); }

  /// Does the same for a pack in uniform flow of this state.
  VLBM_INLINE States open(int slot, const State<Law, T>& w) {
    assign(last_state_, w);
    return open(slot, /*uniform=*/true);
  }

  /// Lets a pack in uniform flow send what the last one to be opened does, if that has its state.
  VLBM_INLINE bool repeats(int slot, const State<Law, T>& w) {
    if (!last_note_.uniform || !is_same(w, last_state_)) {
      return false;
    }
    notes_[slot] = last_note_;
    return true;
  }

  [[nodiscard]] VLBM_INLINE States at(int slot) const { return notes_[slot].populations; }
  [[nodiscard]] VLBM_INLINE bool is_uniform(int slot) const { return notes_[slot].uniform; }

  [[nodiscard]] VLBM_INLINE bool is_uniform_around(int slot) const {
    bool uniform = true;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      uniform = uniform && is_uniform(plan_.slot_beside(slot, link));
    }
    return uniform;
  }

  /// Gives room for one more state of each pack, in radial geometry.
  [[nodiscard]] VLBM_INLINE States kept(int slot) const {
    return room_ + (plan_.window * Links::links + slot);
  }

  [[nodiscard]] VLBM_INLINE Populations<Law, T> sent(int slot) const {
    return populations_in(at(slot));
  }

  /// The result may be anything in lanes that no leaf of the block sends to.
  [[nodiscard]] VLBM_INLINE State<Law, T> arriving(int slot, int link) const {
    using Lanes = simd::Register<Real>;
    State<Law, T> g = at(plan_.slot_beside(slot, Links::opposite(link))).get(link);
    if (Links::axis(link) == 0) {
      const State<Law, T> own = at(slot).get(link);
      VLBM_UNROLL
      for (int k = 0; k < Law::components; ++k) {
        g[k] = link == 0 ? Lanes::template window<1>(own[k].lanes, g[k].lanes)
                         : Lanes::template window<T::size - 1>(g[k].lanes, own[k].lanes);
      }
    }
    return g;
  }

 private:
  struct Note {
    States populations;
    bool uniform = false;
  };

  VLBM_INLINE States open(int slot, bool uniform) {
    last_ = last_ + 1 == plan_.window ? 0 : last_ + 1;
    notes_[slot] = last_note_ = {room_ + last_ * Links::links, uniform};
    return last_note_.populations;
  }

  State<Law, T> last_state_{};
  const PackPlan<Law::dimension>& plan_;
  States room_;
  int last_ = 0;
  Note last_note_{};
  List<Note> notes_;  ///< by slot
};

}  // namespace vlbm::detail
