// Streaming for the limited collision: a cell takes in what its neighbours sent. It only adds and
// subtracts, so the bits are the same whether a pack does it in the sweep or after it.
#pragma once

#include <concepts>
#include <span>

#include "vlbm/level/limited/edge_faces.hpp"
#include "vlbm/level/limited/pull.hpp"
#include "vlbm/level/storage/block_view.hpp"

namespace vlbm::detail {

/// Stands for the Pull or the Spreading of terms that have none.
struct Absent {
  explicit Absent(const auto&... /*as for a Pull*/) {}
  void finish() const {}
};

template <class Kind>
concept Present = !std::same_as<Kind, Absent>;

/// What acts on a block's packs beside plain streaming.
template <ConservationLaw Law, std::destructible Terms>
struct StreamingTerms {
  typename Terms::Gravity gravity;
  typename Terms::Spread spread;

  StreamingTerms(const Law& law, const EdgeFaces<Law>& block, double link_speed,
                 const SourceAccount<Law>& account)
      : gravity(law, block, link_speed, account), spread(law, block, link_speed, account) {}

  void finish() const {
    gravity.finish();
    spread.finish();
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

/// What the packs that were collided last have sent: two rows of them, or two planes.
template <ConservationLaw Law>
struct SentWindow {
  using T = PackOf<Law>;
  using Links = Lattice<Law::dimension>;

  PackedStates<Law> room;
  int length;
  Index<Law::dimension> reach;

  [[nodiscard]] VLBM_INLINE PackedStates<Law> at(std::ptrdiff_t slot) const {
    return room + slot * Links::links;
  }

  /// Room for one more state of each pack, in radial geometry.
  [[nodiscard]] VLBM_INLINE PackedStates<Law> kept(int slot) const { return at(length) + slot; }

  [[nodiscard]] VLBM_INLINE Populations<Law, T> sent(int slot) const {
    Populations<Law, T> g;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      g[link] = at(slot).get(link);
    }
    return g;
  }

  VLBM_INLINE void send(int slot, const Populations<Law, T>& g) const {
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      at(slot).set(link, g[link]);
    }
  }

  /// Anything at all in lanes that no leaf of the block sends to.
  [[nodiscard]] VLBM_INLINE State<Law, T> arriving(int slot, int link) const {
    using Lanes = simd::Register<typename Law::Real>;
    int from = slot - Links::sign(link) * reach[Links::axis(link)];
    from += from < 0 ? length : from >= length ? -length : 0;
    State<Law, T> g = at(from).get(link);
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
};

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

/// For packs whose neighbours in the block have all collided.
template <ConservationLaw Law, std::destructible Terms>
[[gnu::flatten, gnu::noinline]] void stream_packs(const EdgeFaces<Law> block,
                                                  const SentWindow<Law> window,
                                                  std::span<const PackStep> packs,
                                                  StreamingTerms<Law, Terms>& further) {
  [[maybe_unused]] auto& gravity = further.gravity;
  for (const PackStep& pack : packs) {
    const WholePack at{pack.offset};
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
    if constexpr (Present<typename Terms::Spread>) {
      if (block.radii) {
        further.spread.receive(at, (1U << block.lanes) - 1, arrived, window.kept(pack.slot));
      }
    }
    if constexpr (Present<typename Terms::Gravity>) {
      gravity.apply(at, (1U << block.lanes) - 1, before, arrived,
                    {gravity.work_to_send(at, window.sent(pack.slot))});
    }
  }
}

/// Once all foreign faces have been supplied.
template <ConservationLaw Law, std::destructible Terms>
[[gnu::flatten]] void stream_edges(const Law& law, const EdgeFaces<Law> block, double link_speed,
                                   const SourceAccount<Law>& account) {
  StreamingTerms<Law, Terms> further(law, block, link_speed, account);
  const auto& edges = block.plan->edges;
  for (int i = 0; i < std::ssize(edges); ++i) {
    VLBM_UNROLL
    for (int part = 0; part < block.cells.parts; ++part) {
      block.cells[part].prefetch(upcoming(edges, edges[i]).offset);
    }
    Populations<Law, PackOf<Law>> arrived;
    VLBM_UNROLL
    for (int link = 0; link < block.links; ++link) {
      arrived[link] = block.slots(i).get(link);
    }
    const WholePack at{edges[i].offset};
    [[maybe_unused]] const auto before = block.cells[0].read(at);
    absorb(block.cells, at, arrived, block.slots(i).get(block.sent_sum));
    if constexpr (Present<typename Terms::Spread>) {
      if (block.radii) {
        further.spread.receive(at, edges[i].used, arrived, block.radial_notes(edges[i]));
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
