// Populations live on faces. A face has two slots; a cell reads the one that its neighbour wrote
// and overwrites it with what it sends back. So a sweep works in place, in any order, and streaming
// is no more than exchanging the roles of the two slots.
#pragma once

#include <array>
#include <cstddef>

#include "vlbm/core/compiler.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/level/field.hpp"
#include "vlbm/mesh/block_shape.hpp"

namespace vlbm::detail {

/// One population on each link for every cell of a block: those that arrive, or those that left.
template <ConservationLaw Law>
struct LinkFields {
  using Real = typename Law::Real;
  static constexpr int links = Lattice<Law::dimension>::links;

  std::array<Real*, links> starts;
  std::ptrdiff_t spacing;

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

/// A block's memory holds these arrays, then the sensor's probes.
template <ConservationLaw Law>
inline constexpr int population_arrays = Lattice<Law::dimension>::links* Law::components;

/// What arrives in each cell, on even or on odd steps. A face has the offset of the cell above it.
template <ConservationLaw Law>
LinkFields<Law> arriving_in(typename Law::Real* block, const BlockShape<Law::dimension>& shape,
                            bool odd) {
  using Links = Lattice<Law::dimension>;
  LinkFields<Law> fields{{}, shape.length};
  for (int link = 0; link < Links::links; ++link) {
    const int slot = odd ? Links::opposite(link) : link;
    const int face = Links::sign(link) > 0 ? 0 : shape.stride[Links::axis(link)];
    fields.starts[link] = block + slot * Law::components * fields.spacing + face;
  }
  return fields;
}

}  // namespace vlbm::detail
