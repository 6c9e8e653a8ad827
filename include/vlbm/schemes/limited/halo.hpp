// What blocks of one level exchange for the limited collision: before the sweep, the state of each
// cell that has a face to the other block; after it, the population that crosses that face.
#pragma once

#include "vlbm/lattice/lattice.hpp"
#include "vlbm/schemes/context.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
class Halos {
  using Real = typename Law::Real;
  using States = Field<Real, Law::components>;

 public:
  static void plan(const Team& team, BlocksOf<Law>& level) {
    for (Mailbox<Real>* mail : {&level.ghost_mail, &level.mail}) {
      plan_halo_mail(team, level, *mail, [](const HaloTransfer& halo) {
        return halo.arrivals.size() * Law::components;
      });
    }
  }

  Halos(const BlocksOf<Law>& level, int own) : level_(level), own_(own) {}

  void pack_states(const States states) const {
    for_each_face(level_.ghost_mail, true, [=](auto& parcel, int /*link*/, int from, int /*to*/) {
      parcel.put(states.read(from));
    });
  }

  void unpack_states(const States states) const {
    for_each_face(level_.ghost_mail, false, [=](auto& parcel, int /*link*/, int from, int /*to*/) {
      states.write(from, parcel.template take<State<Law>>());
    });
  }

  void pack_crossings(const auto faces) const {
    for_each_face(level_.mail, true, [=](auto& parcel, int link, int from, int /*to*/) {
      parcel.put(faces.sent(link, from));
    });
  }

  void unpack_crossings(const auto faces) const {
    for_each_face(level_.mail, false, [=](auto& parcel, int link, int /*from*/, int to) {
      faces.receive(link, to, parcel.template take<State<Law>>());
    });
  }

 private:
  /// Calls visit(parcel, link, sender, receiver), with the offsets that those have in this block.
  VLBM_INLINE void for_each_face(const Mailbox<Real>& mail, bool sending, const auto visit) const {
    using Links = Lattice<Law::dimension>;
    Vec<int, Links::links> steps{};
    for (int link = 0; link < Links::links; ++link) {
      steps[link] = distance(level_.layout->shape.stride, Links::step(link));
    }
    for (const int i : (sending ? level_.sent_halos : level_.received_halos)[own_]) {
      ParcelOf<Law> parcel{mail.parcel(i)};
      for (const auto& [cell, link] : level_.halos[i].arrivals) {
        const int receiver = sending ? cell.first : cell.second;
        visit(parcel, link, receiver - steps[link], receiver);
      }
    }
  }

  const BlocksOf<Law>& level_;
  int own_;
};

}  // namespace vlbm::detail
