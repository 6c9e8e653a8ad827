// What blocks of one level exchange for BGK, after the sweep: probes, and crossing populations.
#pragma once

#include "vlbm/schemes/bgk/link_fields.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
void pack_halos(const BlocksOf<Law>& level, int own) {
  const LinkFields<Law> arriving = LinkFields<Law>::of(level, own, 1);
  for (const int i : level.sent_halos[own]) {
    auto parcel = pack_cells(level.probes, own, level.halos[i].ghosts, {level.mail.parcel(i)});
    for (const auto* list : {&level.halos[i].arrivals, &level.halos[i].sideways}) {
      for (const auto& [cell, link] : *list) {
        parcel.put(arriving[link].read(cell.first));
      }
    }
  }
}

template <ConservationLaw Law>
void unpack_halos(const BlocksOf<Law>& level, int own) {
  const LinkFields<Law> arriving = LinkFields<Law>::of(level, own, 1);
  for (const int i : level.received_halos[own]) {
    auto parcel = unpack_cells(level.probes, own, level.halos[i].ghosts, &CellPair::second,
                               {level.mail.parcel(i)});
    for (const auto* list : {&level.halos[i].arrivals, &level.halos[i].sideways}) {
      for (const auto& [cell, link] : *list) {
        arriving[link].write(cell.second, parcel.template take<State<Law>>());
      }
    }
  }
}

}  // namespace vlbm::detail
