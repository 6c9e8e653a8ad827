// Where edge packs wait between their block's sweep and the end of the step. Each has a slot for
// what enters on every link, and the sum of what it sent. On a foreign face the slot holds what
// left there, until it is supplied.
#pragma once

#include <cstddef>

#include "vlbm/geometry/cells/radii.hpp"
#include "vlbm/level/moments/moment_fields.hpp"
#include "vlbm/level/moments/pack_plan.hpp"

namespace vlbm::detail {

/// States for a pack of cells, one after another.
template <ConservationLaw Law>
struct PackedStates {
  using Real = typename Law::Real;
  static constexpr int lanes = PackOf<Law>::size;
  static constexpr std::ptrdiff_t length = Law::components * lanes;  ///< of one

  Real* data;

  VLBM_INLINE Field<Real, Law::components> operator[](std::ptrdiff_t i) const {
    return {data + i * length, lanes};
  }
  VLBM_INLINE PackedStates operator+(std::ptrdiff_t count) const { return {data + count * length}; }

  [[nodiscard]] VLBM_INLINE State<Law, PackOf<Law>> get(int i) const {
    return (*this)[i].read(WholePack{0});
  }
  VLBM_INLINE void set(int i, const State<Law, PackOf<Law>>& value) const {
    (*this)[i].write(WholePack{0}, value);
  }
};

template <ConservationLaw Law>
VLBM_INLINE Populations<Law, PackOf<Law>> populations_in(PackedStates<Law> states) {
  Populations<Law, PackOf<Law>> g;
  VLBM_UNROLL
  for (int link = 0; link < g.size; ++link) {
    g[link] = states.get(link);
  }
  return g;
}

template <ConservationLaw Law>
VLBM_INLINE void put_populations(PackedStates<Law> states, const Populations<Law, PackOf<Law>>& g) {
  VLBM_UNROLL
  for (int link = 0; link < g.size; ++link) {
    states.set(link, g[link]);
  }
}

/// A block as the limited collision sees it. Its faces are used as those of LinkFaces are.
template <ConservationLaw Law>
struct EdgeFaces {
  static constexpr int dimension = Law::dimension;
  static constexpr int lanes = PackOf<Law>::size;
  static constexpr int links = Lattice<dimension>::links;
  static constexpr int sent_sum = links;  ///< its place after the slots

  MomentFields<Law> cells;
  const PackPlan<dimension>* plan;
  PackedStates<Law> room;
  const typename Law::Real* potential;  ///< of the leaves and their neighbours, or null
  Radii radii;

  /// Gives the radii of the cells from an offset on.
  [[nodiscard]] VLBM_INLINE PackOf<Law> radius(std::ptrdiff_t offset) const {
    using Real = typename Law::Real;
    PackOf<Law> rows = static_cast<int>(offset - plan->origin) / plan->steps.back();
    if constexpr (dimension == 1) {
      rows += PackOf<Law>(simd::Register<Real>::lane_numbers());
    }
    return (rows + plan->first_row) + (radii.inner + 0.5);
  }

  /// Counts the numbers that a block needs.
  static std::size_t room_for(const PackPlan<dimension>& plan) {
    return (plan.edges.size() * (links + 1) + plan.extras) * PackedStates<Law>::length;
  }

  [[nodiscard]] VLBM_INLINE PackedStates<Law> slots(std::ptrdiff_t edge) const {
    return room + edge * (links + 1);
  }

  [[nodiscard]] VLBM_INLINE PackedStates<Law> extra(int place) const {
    VLBM_ASSERT(place >= 0 && place < plan->extras);
    return slots(std::ssize(plan->edges)) + place;
  }

  /// Under gravity, these notes hold the work to send a pack's populations, and then the momentum
  /// from level edges.
  [[nodiscard]] VLBM_INLINE PackedStates<Law> gravity_notes(const EdgePack<dimension>& edge) const {
    return extra(plan->first_work + static_cast<int>(&edge - plan->edges.data()));
  }

  [[nodiscard]] VLBM_INLINE PackedStates<Law> radial_notes(const EdgePack<dimension>& edge) const {
    return extra(plan->first_radial + static_cast<int>(&edge - plan->edges.data()));
  }

  [[nodiscard]] VLBM_INLINE const EdgePack<dimension>& edge_at(int cell) const {
    return plan->edges[plan->edge_of(pack_of(cell))];
  }

  [[nodiscard]] VLBM_INLINE State<Law> sent(int link, int cell) const {
    return slots_at(cell)[Lattice<dimension>::opposite(link)].read(lane_of(cell));
  }

  VLBM_INLINE void receive(int link, int cell, const State<Law>& population) const {
    slots_at(cell)[link].write(lane_of(cell), population);
  }

  /// At an outflow the cell sees its inner neighbour on both sides. What it sends inward is then
  /// what a copy of it would send from outside, and the face passes the cell's own flux.
  [[nodiscard]] VLBM_INLINE State<Law> backflow(const Face& face) const {
    return note(face, SideNote::outside);
  }

  [[nodiscard]] VLBM_INLINE State<Law> note(const Face& face, int kind) const {
    return extra(edge_at(face.offset).notes[face.link])[kind].read(lane_of(face.offset));
  }

  VLBM_INLINE void note(const Face& face, int kind, const State<Law>& value) const {
    extra(edge_at(face.offset).notes[face.link])[kind].write(lane_of(face.offset), value);
  }

  VLBM_INLINE void prefetch(int /*link*/, int /*cell*/) const {}  // the slots lie close together

  VLBM_INLINE static int lane_of(int cell) { return cell & (lanes - 1); }

 private:
  VLBM_INLINE static int pack_of(int cell) {
    return static_cast<int>(static_cast<unsigned>(cell) / lanes);
  }

  [[nodiscard]] VLBM_INLINE PackedStates<Law> slots_at(int cell) const {
    return slots(plan->edge_of(pack_of(cell)));
  }
};

}  // namespace vlbm::detail
