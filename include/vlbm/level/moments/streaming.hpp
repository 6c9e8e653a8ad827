// Streaming for the limited collision: a cell takes in what its neighbours sent. It only adds and
// subtracts, so the bits are the same whether a pack does it in the sweep or after it.
#pragma once

#include <concepts>
#include <span>

#include "vlbm/level/gravity/gravity_source.hpp"
#include "vlbm/level/moments/edge_faces.hpp"
#include "vlbm/level/moments/sent_window.hpp"
#include "vlbm/level/moments/settings.hpp"

namespace vlbm::detail {

/// Stands for the GravitySource or the RadialSource of terms that have none.
struct Absent {
  explicit Absent(const auto&... /*as for a GravitySource*/) {}
  void finish() const {}
};

template <class Kind>
concept Present = !std::same_as<Kind, Absent>;

/// What acts on a block's packs beside plain streaming.
template <ConservationLaw Law, std::destructible Terms>
struct StreamingTerms {
  typename Terms::Gravity gravity;
  typename Terms::Radial radial;

  StreamingTerms(const Law& law, const EdgeFaces<Law>& block, double link_speed,
                 const SourceAccount<Law>& account)
      : gravity(law, block, link_speed, account), radial(law, block, link_speed, account) {}

  void finish() const {
    gravity.finish();
    radial.finish();
  }
};

/// The differences already hold the part that does not move.
template <ConservationLaw Law, Number T>
VLBM_INLINE void absorb(const MomentFields<Law>& cells, WholePack at,
                        const Populations<Law, T>& arrived, const State<Law, T>& sent) {
  cells[0].write(at, cells[0].read(at) + (state_of(arrived) - sent));
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    cells[1 + axis].write(at,
                          cells[1 + axis].read(at) + (arrived[2 * axis + 1] - arrived[2 * axis]));
  }
}

/// In uniform flow the collision leaves the differences alone, since the part that does not move is
/// zero. This streams the pack if all around it is uniform too, and else only writes that zero.
/// Zeros are added as in absorb, which clears the sign of another zero.
template <ConservationLaw Law>
VLBM_INLINE bool stream_uniform(const MomentFields<Law>& cells, const SentWindow<Law>& window,
                                const PackStep& pack) {
  const WholePack at{pack.offset};
  const State<Law, PackOf<Law>> zero{};
  if (pack.edge != EdgePack<Law::dimension>::none || !window.is_uniform_around(pack.slot)) {
    for (int axis = 0; axis < Law::dimension; ++axis) {
      cells[1 + axis].write(at, zero);
    }
    return false;
  }
  const PackedStates<Law> sent = window.at(pack.slot);
  cells[0].write(at, cells[0].read(at) + zero);
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    cells[1 + axis].write(at, zero + (sent.get(2 * axis + 1) - sent.get(2 * axis)));
  }
  return true;
}

template <ConservationLaw Law>
VLBM_INLINE void hold_edge(const EdgeFaces<Law>& block, const SentWindow<Law>& window,
                           const PackStep& pack) {
  using Links = Lattice<Law::dimension>;
  const EdgePack<Law::dimension>& edge = block.plan->edges[pack.edge];
  const auto sent = window.sent(pack.slot);
  block.slots(pack.edge).set(block.sent_sum, state_of(sent));
  VLBM_UNROLL
  for (int link = 0; link < Links::links; ++link) {
    const int inward = Links::opposite(link);
    block.slots(pack.edge).set(inward, select(mask_of<typename Law::Real>(edge.foreign[link]),
                                              sent[link], window.arriving(pack.slot, inward)));
    if (edge.notes[link] != edge.none) {
      block.extra(edge.notes[link]).set(SideNote::outside, sent[inward]);
    }
  }
}

/// Streams packs whose neighbours in the block have all collided.
template <ConservationLaw Law, std::destructible Terms>
[[gnu::noinline]] void stream_packs(const EdgeFaces<Law> block, const SentWindow<Law>& window,
                                    std::span<const PackStep> packs,
                                    StreamingTerms<Law, Terms>& further) {
  [[maybe_unused]] auto& gravity = further.gravity;
  for (const PackStep& pack : packs) {
    const WholePack at{pack.offset};
    if (Law::dimension == 3 || window.is_uniform(pack.slot)) {  // else it is still in cache
      block.cells.prefetch(upcoming(block.plan->packs, pack, 12).offset);
    }
    if constexpr (Terms::keeps_uniform_flow) {
      if (window.is_uniform(pack.slot) && stream_uniform(block.cells, window, pack)) {
        continue;
      }
    }
    if (pack.edge != EdgePack<Law::dimension>::none) {
      hold_edge(block, window, pack);
      if constexpr (Present<typename Terms::Gravity>) {
        store(block.gravity_notes(block.plan->edges[pack.edge]).data, WholePack{0},
              gravity.work_to_send(at, window.sent(pack.slot)));
      }
      continue;
    }
    Populations<Law, PackOf<Law>> arrived;
    VLBM_UNROLL
    for (int link = 0; link < block.links; ++link) {
      arrived[link] = window.arriving(pack.slot, link);
    }
    [[maybe_unused]] const auto before = block.cells[0].read(at);
    absorb(block.cells, at, arrived, state_of(window.sent(pack.slot)));
    if constexpr (Present<typename Terms::Radial>) {
      if (block.radii) {
        further.radial.receive(at, (1U << block.lanes) - 1, arrived, window.kept(pack.slot));
      }
    }
    if constexpr (Present<typename Terms::Gravity>) {
      gravity.apply(at, (1U << block.lanes) - 1, before, arrived,
                    {gravity.work_to_send(at, window.sent(pack.slot))});
    }
  }
}

/// It runs once all foreign faces have been supplied.
template <ConservationLaw Law, std::destructible Terms>
void stream_edges(const Law& law, const EdgeFaces<Law> block, double link_speed,
                  const SourceAccount<Law>& account) {
  StreamingTerms<Law, Terms> further(law, block, link_speed, account);
  const auto& edges = block.plan->edges;
  for (int i = 0; i < std::ssize(edges); ++i) {
    block.cells.prefetch(upcoming(edges, edges[i]).offset);
    const auto arrived = populations_in(block.slots(i));
    const WholePack at{edges[i].offset};
    [[maybe_unused]] const auto before = block.cells[0].read(at);
    absorb(block.cells, at, arrived, block.slots(i).get(block.sent_sum));
    if constexpr (Present<typename Terms::Radial>) {
      if (block.radii) {
        further.radial.receive(at, edges[i].used, arrived, block.radial_notes(edges[i]));
      }
    }
    if constexpr (Present<typename Terms::Gravity>) {
      const auto notes = block.gravity_notes(edges[i]).get(0);
      further.gravity.apply(at, edges[i].used, before, arrived,
                            edges[i].meets_other_level() ? notes : decltype(notes){notes[0]});
    }
  }
  further.finish();
}

}  // namespace vlbm::detail
