// The limited collision keeps only moments of the populations: the state W, and for each axis the
// difference f(+a) - f(-a) of those that arrived.
#pragma once

#include <cstddef>

#include "vlbm/engine/arrays.hpp"
#include "vlbm/lattice/lattice.hpp"
#include "vlbm/schemes/context.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct MomentFields {
  using Real = typename Law::Real;
  static constexpr int parts = 1 + Law::dimension;

  template <Number T>
  using RecordOf = Vec<State<Law, T>, parts>;
  using Record = RecordOf<Real>;

  Real* data;
  std::ptrdiff_t spacing;

  static MomentFields of(const BlocksOf<Law>& level, int own) {
    return {level.data(own), level.spacing()};
  }

  template <Number T>
  VLBM_INLINE static State<Law, T> state(const RecordOf<T>& moments) {
    return moments[0];
  }

  template <Number T>
  VLBM_INLINE static RecordOf<T> in_equilibrium(const Law& law, const State<Law, T>& w,
                                                double link_speed) {
    RecordOf<T> moments{w};
    VLBM_UNROLL
    for (int axis = 0; axis < Law::dimension; ++axis) {
      moments[1 + axis] = (1 / link_speed) * law.flux(w, axis);
    }
    return moments;
  }

  static Record at_start(const State<Law>& w) { return {w}; }

  static Record mirrored(const Law& law, Record moments, int axis) {
    for (State<Law>& part : moments) {
      part = law.mirror(part, axis);
    }
    moments[1 + axis] = -moments[1 + axis];
    return moments;
  }

  /// The state is exactly the sum of the populations.
  static Record from_populations(const Populations<Law>& f) {
    Record moments{state_of(f)};
    for (int axis = 0; axis < Law::dimension; ++axis) {
      moments[1 + axis] = f[2 * axis + 1] - f[2 * axis];
    }
    return moments;
  }

  static Populations<Law> to_populations(const Record& moments) {
    using Links = Lattice<Law::dimension>;
    Populations<Law> f;
    for (int link = 0; link < Links::links; ++link) {
      f[link] =
          moments[0] / Links::links + 0.5 * Links::sign(link) * moments[1 + Links::axis(link)];
    }
    return f;
  }

  VLBM_INLINE Field<Real, Law::components> operator[](int part) const {
    return {data + part * Law::components * spacing, spacing};
  }

  template <Place<Real> At>
  [[nodiscard]] VLBM_INLINE auto read(const At& at) const {
    Vec<decltype((*this)[0].read(at)), parts> moments;
    VLBM_UNROLL
    for (int part = 0; part < parts; ++part) {
      moments[part] = (*this)[part].read(at);
    }
    return moments;
  }

  template <Place<Real> At, Number T>
  VLBM_INLINE void write(const At& at, const RecordOf<T>& moments) const {
    VLBM_UNROLL
    for (int part = 0; part < parts; ++part) {
      (*this)[part].write(at, moments[part]);
    }
  }

  VLBM_INLINE void prefetch(std::ptrdiff_t offset, int first_part = 0) const {
    VLBM_UNROLL
    for (int part = first_part; part < parts; ++part) {
      (*this)[part].prefetch(offset);
    }
  }

  VLBM_INLINE void prefetch_state(std::ptrdiff_t offset) const { (*this)[0].prefetch(offset); }
};

}  // namespace vlbm::detail
