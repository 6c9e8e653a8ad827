// What blocks of one level exchange for the limited collision: before the sweep, the state of each
// cell that has a face to the other block; after it, the population that crosses that face.
#pragma once

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// Calls visit(parcel, link, sender, receiver) for each face of some transfers, with the offsets
/// that the two cells have in the block at one end.
template <ConservationLaw Law>
void for_each_crossing(const LevelData<Law>& level, int own,
                       const Mailbox<typename Law::Real>& mail, const List<int>& transfers,
                       int CellPair::*end, const auto visit) {
  const auto steps = level.blocks[own].packs.steps;
  for (const int i : transfers) {
    Cursor<typename Law::Real> parcel{mail.parcel(i)};
    for (const auto& [cell, link] : level.store->halos[i].arrivals) {
      visit(parcel, link, cell.*end - steps[link], cell.*end);
    }
  }
}

template <ConservationLaw Law>
void pack_ghost_states(const LevelData<Law>& level, int own) {
  for_each_crossing(
      level, own, level.ghost_mail, level.store->sent_halos[own], &CellPair::first,
      [states = level.moments(own)[0]](auto& parcel, int /*link*/, int from, int /*to*/) {
        parcel.put(states.read(from));
      });
}

template <ConservationLaw Law>
void unpack_ghost_states(const LevelData<Law>& level, int own) {
  for_each_crossing(
      level, own, level.ghost_mail, level.store->received_halos[own], &CellPair::second,
      [states = level.moments(own)[0]](auto& parcel, int /*link*/, int from, int /*to*/) {
        states.write(from, parcel.template take<State<Law>>());
      });
}

template <ConservationLaw Law>
void pack_crossings(const LevelData<Law>& level, int own) {
  for_each_crossing(level, own, level.store->mail, level.store->sent_halos[own], &CellPair::first,
                    [faces = level.edge_faces(own)](auto& parcel, int link, int from, int /*to*/) {
                      parcel.put(faces.sent(link, from));
                    });
}

template <ConservationLaw Law>
void unpack_crossings(const LevelData<Law>& level, int own) {
  for_each_crossing(level, own, level.store->mail, level.store->received_halos[own],
                    &CellPair::second,
                    [faces = level.edge_faces(own)](auto& parcel, int link, int /*from*/, int to) {
                      faces.receive(link, to, parcel.template take<State<Law>>());
                    });
}

}  // namespace vlbm::detail
