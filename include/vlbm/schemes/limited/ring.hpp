// The coarse side of a level's edge. A ring cell sees the mean of the children beyond it, and tells
// them its profile in space and time. It keeps no history, so a new one is as good as any.
#pragma once

#include "vlbm/amr/profile.hpp"
#include "vlbm/schemes/coupling/ring.hpp"
#include "vlbm/schemes/limited/batch.hpp"
#include "vlbm/schemes/limited/block.hpp"

namespace vlbm::detail {

/// This is a RingSample as it lies in a parcel.
template <ConservationLaw Law>
struct SampleInPlace {
  State<Law> sent;
  Vec<State<Law>, Law::dimension> further;

  VLBM_INLINE State<Law>& sent_before() { return further[0]; }
  VLBM_INLINE State<Law>& slope(int i) { return further[1 + i]; }
};

/// One of these travels down with each ring face, after the parcel's samples.
template <ConservationLaw Law>
struct RingNote {
  using Real = typename Law::Real;

  State<Law> state;
  State<Law> sent;
  Real weight;  ///< of the link into the fine level
  Real varies;  ///< 0 if all its neighbours have its state; the rest is then not set
  DerivedCell<Law, Real> cell;
  Vec<State<Law>, Law::dimension> slopes;  ///< of its variables
  State<Law> rate;                         ///< their change in the coarse step

  /// A reconstruction sees populations as it does under BGK: each, times the number of links, is a
  /// state. This is a change of the real one over that of the one which it sees.
  [[nodiscard]] Real scale() const { return Lattice<Law::dimension>::links * weight; }
};

/// One transfer's part of the mail that goes down.
template <ConservationLaw Law>
struct RingParcel {
  SampleInPlace<Law>* samples;
  RingNote<Law>* notes;

  RingParcel(const Interface<Law::dimension, typename Law::Real>& interface, int transfer)
      : RingParcel({interface.down.parcel(transfer)}, interface.transfers[transfer].faces) {}

  RingParcel(ParcelOf<Law> parcel, RingFaces<Law> ring)
      : samples(reinterpret_cast<SampleInPlace<Law>*>(parcel.next)),
        notes(reinterpret_cast<RingNote<Law>*>(samples + ring.size())) {}
};

/// Gives the cells that a level's ring cells face the means of their children. It is collective.
template <ConservationLaw Law>
void fill_covered_ghosts(const EngineOf<Law>& engine, int number) {
  using Links = Lattice<Law::dimension>;
  const auto [coarse, fine] = engine.mesh().pair(number);
  const auto& children = engine.children();
  const auto average = [&, &fine = fine](int own, const RegisterOf<Law>& parts,
                                         ParcelOf<Law> parcel) {
    const LimitedBlock<Law> block(fine, own);
    for (const auto& face : parts.faces) {
      const int first =
          face.fine +
          (Links::sign(face.link) < 0 ? (children.ratio - 1) * block.step(face.link) : 0);
      for (int k = 0; k < Law::components; ++k) {
        parcel.put(
            children.mean(block.states.data + k * block.states.spacing + first, block.stride));
      }
    }
  };
  engine.send_up(number, average,
                 [&, &coarse = coarse](int own, RingFaces<Law> ring, ParcelOf<Law> parcel) {
                   const LimitedBlock<Law> block(coarse, own);
                   for (const auto& face : ring) {
                     block.states.write(face.coarse + block.step(face.link),
                                        parcel.template take<State<Law>>());
                   }
                 });
}

/// Finds the profiles of a block's ring cells. That needs its ghost cells, and comes before its
/// sweep changes their neighbours.
template <ConservationLaw Law>
class RingProfiles {
  static constexpr int dimension = Law::dimension;
  using Real = typename Law::Real;
  using T = Pack<Real>;
  using Links = Lattice<dimension>;
  using Cells = DerivedCell<Law, T>;

  struct Ring {
    const EdgeCell* cell;
    int link;
    SampleInPlace<Law>* sample;
    RingNote<Law>* note;
  };
  using Batch = FaceBatch<Law, Ring>;

 public:
  RingProfiles(const Law& law, const LimitedBlock<Law>& block, double link_speed)
      : law_(law), block_(block), half_slowness_(static_cast<Real>(flux_weight(link_speed))) {}

  void find(const Interface<dimension, Real>& interface, int own) const {
    const auto work = [&](const Batch& faces) { profile(faces); };
    Batch batch;
    for (const int i : interface.by_coarse_block[own]) {
      auto [sample, note] = RingParcel<Law>(interface, i);
      for (const RingFace<dimension>& face : interface.transfers[i].faces) {
        const EdgeCell& cell = block_.plan->edges[block_.plan->edge_of(face.coarse)];
        note->state = block_.states.read(face.coarse);
        note->varies = is_uniform(cell, note->state) ? 0 : 1;
        if (note->varies != 0) {
          batch.add({&cell, face.link, sample, note}, work);
        }
        ++sample;
        ++note;
      }
    }
    batch.finish(work);
  }

 private:
  [[nodiscard]] bool is_uniform(const EdgeCell& cell, const State<Law>& w) const {
    bool uniform = true;
    for (int link = 0; uniform && link < Links::links; ++link) {
      uniform = block_.neighbour(law_, cell, link) == w;
    }
    return uniform;
  }

  [[gnu::noinline]] void profile(const Batch& faces) const {
    const State<Law, T> w = faces.gather([](const Ring& face) { return face.note->state; });
    const Cells centre = derive(w);
    Vec<Cells, Links::links> near;
    for (int link = 0; link < Links::links; ++link) {
      near[link] = derive(
          faces.gather([&](const Ring& face) { return block_.neighbour(law_, *face.cell, link); }));
    }
    const T weight = faces.by_link([&](int link) {
      return link_weight(centre, near[link], Links::axis(link), T(half_slowness_));
    });

    // The changes of the state that the population holds, along each axis and in the step.
    Vec<State<Law, T>, dimension + 1> responses;
    Vec<State<Law, T>, dimension + 1> slopes;
    State<Law, T> outflow{};
    for (int axis = 0; axis < dimension; ++axis) {
      slopes[axis] = minmod_slope(near[2 * axis].variables(), centre.variables(),
                                  near[2 * axis + 1].variables());
      const Point below = at(faces, weight, displaced_state(centre, T(-0.5) * slopes[axis]));
      const Point above = at(faces, weight, displaced_state(centre, T(0.5) * slopes[axis]));
      outflow += above.flux[axis] - below.flux[axis];
      responses[axis] = above.sent - below.sent;
    }
    const State<Law, T> change = T(-2 * half_slowness_) * outflow;
    const State<Law, T> later = w + admissible_factor(law_, w, change, profile_share) * change;
    const Cells then = derive(later);
    slopes[dimension] =
        select(then.is_admissible(law_), then.variables() - centre.variables(), State<Law, T>{});
    responses[dimension] = at(faces, weight, later).sent - at(faces, weight, w).sent;

    for (int lane = 0; lane < faces.size(); ++lane) {
      const Ring& face = faces[lane];
      face.note->weight = weight[lane];
      face.note->cell.numbers = lane_of(centre.numbers, lane);
      for (int axis = 0; axis < dimension; ++axis) {
        face.note->slopes[axis] = lane_of(slopes[axis], lane);
      }
      face.note->rate = lane_of(slopes[dimension], lane);
      for (int i = 0; i + 1 < dimension; ++i) {
        face.sample->slope(i) =
            lane_of(responses[tangential_axis(Links::axis(face.link), i)], lane);
      }
      face.sample->sent_before() = lane_of(responses[dimension], lane);
    }
  }

  struct Point {
    Vec<State<Law, T>, dimension> flux;
    State<Law, T> sent;  ///< the state in its population of first order, on the face's link
  };

  [[nodiscard, gnu::noinline]] Point at(const Batch& faces, T weight,
                                        const State<Law, T>& w) const {
    Point point;
    VLBM_UNROLL
    for (int axis = 0; axis < dimension; ++axis) {
      point.flux[axis] = law_.flux(w, axis);
    }
    point.sent = w + (half_slowness_ / weight) * faces.by_link([&](int link) {
      return Links::sign(link) * point.flux[Links::axis(link)];
    });
    return point;
  }

  [[nodiscard, gnu::noinline]] State<Law, T> displaced_state(const Cells& centre,
                                                             const State<Law, T>& change) const {
    return centre.displaced(law_, change).state(law_);
  }

  [[nodiscard]] VLBM_INLINE Cells derive(const State<Law, T>& w) const {
    CellPack<Law> cells;
    derive_pack(law_, w, cells);
    return inner_of(cells);
  }

  const Law& law_;
  const LimitedBlock<Law>& block_;
  Real half_slowness_;
};

/// Completes the samples and notes of a swept block's ring faces. The slopes are limited so far
/// that the default reconstruction leaves them alone, and the fine level so knows what that gives.
template <ConservationLaw Law>
void sample_ring_faces(const Law& law, const LimitedBlock<Law>& block, RingFaces<Law> ring,
                       double link_speed, RingParcel<Law> parcel) {
  using Real = typename Law::Real;
  using Links = Lattice<Law::dimension>;
  const auto half_slowness = static_cast<Real>(flux_weight(link_speed));
  for (const RingFace<Law::dimension>& face : ring) {
    SampleInPlace<Law>& sample = *parcel.samples++;
    RingNote<Law>& note = *parcel.notes++;
    note.sent = block.sent(face.link, face.coarse);
    if (note.varies == 0) {
      note.cell.derive(law, note.state);
      note.weight = link_weight(note.cell, note.cell, Links::axis(face.link), half_slowness);
    }
    const State<Law> held =
        unfused(state_in(law, stiffened(law, note.sent, face.link, half_slowness), note.weight));
    sample.sent = held / Links::links;
    const auto limited = [&](State<Law> slope) {
      if (note.varies == 0) {
        return State<Law>{};
      }
      for (int k = first_scalar<Law>(); k < Law::components; ++k) {
        slope[k] = held[k] / held[0] * slope[0];
      }
      // All slopes together then stay within the span of these points.
      const State<Law> reach = unfused((Law::dimension / 2.0) * slope);
      Real factor = 1;
      for (const int sign : {-1, 1}) {
        factor = min(factor, admissible_factor(law, held, sign * reach, profile_share));
      }
      return unfused(factor / Links::links * slope);
    };
    for (State<Law>& change : sample.further) {
      change = limited(change);
    }
    sample.sent_before() = sample.sent - sample.sent_before();
  }
}

}  // namespace vlbm::detail
