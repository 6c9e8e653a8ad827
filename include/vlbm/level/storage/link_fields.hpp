// Populations live on faces. A face has two slots; a cell reads the one that its neighbour wrote
// and overwrites it with what it sends back. So a sweep works in place, in any order, and streaming
// is no more than exchanging the roles of the two slots.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include "vlbm/core/compiler.hpp"
#include "vlbm/lattice/equilibrium.hpp"
#include "vlbm/level/storage/arrays.hpp"
#include "vlbm/mesh/block_shape.hpp"

namespace vlbm::detail {

/// One population on each link for every cell of a block: those that arrive, or those that left.
template <ConservationLaw Law>
struct LinkFields {
  using Real = typename Law::Real;
  static constexpr int links = Lattice<Law::dimension>::links;

  using Record = Populations<Law>;

  std::array<Real*, links> starts;
  std::ptrdiff_t spacing;

  template <Number T>
  VLBM_INLINE static State<Law, T> state(const Populations<Law, T>& f) {
    return state_of(f);
  }

  template <Number T>
  VLBM_INLINE static Populations<Law, T> in_equilibrium(const Law& law, const State<Law, T>& w,
                                                        double link_speed) {
    return equilibrium(law, w, link_speed);
  }

  /// The equilibrium for an infinite link speed, which is what a cell holds before its first step.
  static Record at_start(const State<Law>& w) { return even_shares<Law>(w); }

  static Record mirrored(const Law& law, Record f, int axis) {
    using Links = Lattice<Law::dimension>;
    std::swap(f[Links::link(axis, -1)], f[Links::link(axis, 1)]);
    for (int link = 0; link < links; ++link) {
      f[link] = law.mirror(f[link], axis);
    }
    return f;
  }

  VLBM_INLINE Field<Real, Law::components> operator[](int link) const {
    return {starts[link], spacing};
  }

  template <Place<Real> At>
  [[nodiscard]] VLBM_INLINE auto read(const At& at) const {
    Vec<decltype((*this)[0].read(at)), links> f;
    VLBM_UNROLL
    for (int link = 0; link < links; ++link) {
      f[link] = (*this)[link].read(at);
    }
    return f;
  }

  template <Place<Real> At, Number T>
  VLBM_INLINE void write(const At& at, const Populations<Law, T>& f) const {
    VLBM_UNROLL
    for (int link = 0; link < links; ++link) {
      (*this)[link].write(at, f[link]);
    }
  }

  VLBM_INLINE void prefetch(std::ptrdiff_t offset) const {
    VLBM_UNROLL
    for (int link = 0; link < links; ++link) {
      (*this)[link].prefetch(offset);
    }
  }

  VLBM_INLINE void prefetch_state(std::ptrdiff_t offset) const { prefetch(offset); }

  /// The same slots, each under the name of the opposite link.
  [[nodiscard]] VLBM_INLINE LinkFields reversed() const {
    LinkFields other{{}, spacing};
    VLBM_UNROLL
    for (int link = 0; link < links; ++link) {
      other.starts[link] = starts[Lattice<Law::dimension>::opposite(link)];
    }
    return other;
  }
};

/// Which of a face's two slots holds which direction. It changes each time that a level streams.
enum class Parity { even, odd };

constexpr Parity next(Parity parity) { return parity == Parity::even ? Parity::odd : Parity::even; }

/// What has arrived in each cell. A face has the offset of the cell above it.
template <ConservationLaw Law>
LinkFields<Law> arriving_in(typename Law::Real* block, const BlockShape<Law::dimension>& shape,
                            Parity parity) {
  using Links = Lattice<Law::dimension>;
  LinkFields<Law> fields{{}, shape.length};
  for (int link = 0; link < Links::links; ++link) {
    const int slot = parity == Parity::odd ? Links::opposite(link) : link;
    const int face = Links::sign(link) > 0 ? 0 : shape.stride[Links::axis(link)];
    fields.starts[link] = block + slot * Law::components * fields.spacing + face;
  }
  return fields;
}

/// A block's faces between its sweep and the end of the step, for whoever supplies what its own
/// leaves do not. Cells are named by their offsets.
template <ConservationLaw Law>
struct LinkFaces {
  LinkFields<Law> leaving;
  LinkFields<Law> entering;

  [[nodiscard]] VLBM_INLINE State<Law> sent(int link, int cell) const {
    return leaving[link].read(cell);
  }

  VLBM_INLINE void receive(int link, int cell, const State<Law>& population) const {
    entering[link].write(cell, population);
  }

  /// What enters at an outflow. The cell behind has the parity of the one outside. The boundary
  /// cell's own population would join even and odd cells, and their ripples would add up to a drift
  /// of the inflowing state.
  [[nodiscard]] VLBM_INLINE State<Law> backflow(const Face& face) const {
    return sent(Lattice<Law::dimension>::opposite(face.link), face.behind);
  }

  /// Of the face through which `link` leaves a cell.
  VLBM_INLINE void prefetch(int link, int cell) const {
    leaving[link].prefetch(cell);
    entering[Lattice<Law::dimension>::opposite(link)].prefetch(cell);
  }
};

}  // namespace vlbm::detail
