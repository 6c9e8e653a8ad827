// The limited collision's sweep over one block. Streaming follows a row or a plane behind it, so a
// step is one pass over memory, and the populations never leave the cache.
#pragma once

#include <cstddef>
#include <span>
#include <utility>

#include "vlbm/core/memory.hpp"
#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/level/moments/neighbourhood.hpp"
#include "vlbm/level/moments/streaming.hpp"
#include "vlbm/level/moments/terms.hpp"
#include "vlbm/schemes/bad_state.hpp"

namespace vlbm::detail {

/// This collides the packs of one block.
template <ConservationLaw Law, std::destructible Terms>
class LimitedSweep {
  static constexpr int dimension = Law::dimension;
  using Real = typename Law::Real;
  using T = Pack<Real>;
  using Links = Lattice<dimension>;
  using Edge = EdgePack<dimension>;

 public:
  LimitedSweep(const Law& law, const EdgeFaces<Law>& block, SentWindow<Law>& window,
               const SweepSettings<Law>& settings, typename Terms::Radial& radial)
      : law_(law),
        radial_(radial),
        block_(block),
        window_(window),
        settings_(settings),
        factors_(settings.link_speed, settings.old_link_speed) {}

  /// Without flatten, GCC leaves the terms of gravity and viscosity as calls, which cost a third.
  [[gnu::flatten, gnu::noinline]] void collide(std::span<const PackStep> packs) {
    const auto& plan = *block_.plan;
    for (const PackStep& pack : packs) {
      const int next = upcoming(plan.packs, pack, 4).offset;
      block_.cells.prefetch_state(next + plan.steps.back());
      const Edge* edge = pack.edge == Edge::none ? nullptr : &plan.edges[pack.edge];
      Neighbourhood<Law> near{block_.cells.data + pack.offset, block_.cells.spacing, &plan.steps};
      if (edge != nullptr) [[unlikely]] {
        near = filled_.fill(law_, block_, *edge, near);
      }
      if constexpr (Linearisation<Law, T>::repeatable && Terms::keeps_uniform_flow) {
        if (near.may_be_uniform() && collide_uniform(pack, edge, near)) {
          continue;
        }
      }
      block_.cells.prefetch(next, 1);
      collide_varied(pack, edge, near);
    }
  }

  [[nodiscard]] Extremes<Law> extremes() const {
    return {largest_lane(fastest_), {}, largest_lane(fastest_diffusion_)};
  }

 private:
  /// This is a short cut that gives the same bits. It gives false unless the flow is uniform, and
  /// needs neither the limiter nor anything for another level.
  [[gnu::noinline]] bool collide_uniform(const PackStep& pack, const Edge* edge,
                                         const Neighbourhood<Law> near) {
    if (!near.is_uniform() || (edge != nullptr && edge->meets_other_level())) {
      return false;
    }
    return window_.repeats(pack.slot, near.state()) || send_uniform(pack, near.state());
  }

  VLBM_INLINE bool send_uniform(const PackStep& pack, const State<Law, T>& w) {
    Linearisation<Law, T> linearised;
    linearised.centre_on(law_, w);
    const auto positives = linearised.positives();
    if (!all(factors_.half_slowness * linearised.wave_speed() < T(factors_.full_weight) &&
             all_above(positives, decltype(positives){}) &&
             linearised.mach_below(0.01 / least_share))) {
      return false;
    }
    fastest_ = max(fastest_, linearised.wave_speed());
    const PackedStates<Law> sent = window_.open(pack.slot, w);
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      sent.set(link, uniform_population<Law, T>(linearised, link, factors_));
    }
    return true;
  }

  VLBM_INLINE void collide_varied(const PackStep& pack, const Edge* edge,
                                  const Neighbourhood<Law>& near) {
    const PackedStates<Law> sent = window_.open(pack.slot);
    Linearisation<Law, T> linearised;
    linearised.centre_on(law_, near.state());
    fastest_ = max(fastest_, linearised.wave_speed());
    const MomentFields<Law> cells = block_.cells;
    const WholePack at{pack.offset};
    Terms terms({law_, block_, settings_, at, edge, linearised});
    Sides<Law, T> sides;
    look_around(edge, near, linearised, terms, sides);

    if constexpr (Terms::diffuses) {
      fastest_ = max(fastest_, linearised.wave_speed() + terms.diffusion_speed());
      fastest_diffusion_ = max(fastest_diffusion_, terms.diffusion_speed());
    }

    Slopes<Law, T> slopes;
    limit_slopes<Law, T>(
        linearised, sides,
        [&](int axis) { return terms.difference(axis, cells[1 + axis].read(at)); }, factors_,
        slopes, terms.rate());
    VLBM_UNROLL
    for (int axis = 0; axis < dimension; ++axis) {
      load_afresh();
      // Streaming adds the rest of the next difference.
      cells[1 + axis].write(
          at, shared_difference<dimension>(linearised.state(), near.neighbour(2 * axis),
                                           sides[2 * axis].weight, near.neighbour(2 * axis + 1),
                                           sides[2 * axis + 1].weight));
    }
    if (edge != nullptr && edge->slopes != Edge::none) [[unlikely]] {
      VLBM_UNROLL
      for (int axis = 0; axis < dimension; ++axis) {
        block_.extra(edge->slopes).set(axis, terms.whole_slope(axis, slopes.half[axis]));
      }
      block_.extra(edge->slopes).set(dimension, slopes.ahead);
    }

    for_each_population<Law, T>(
        linearised, sides, slopes, factors_.half_slowness, [&](int link, const State<Law, T>& g) {
          sent.set(link, terms.population(link, g, sides[link], slopes, factors_.half_slowness));
        });
    auto g = populations_in(sent);
    if constexpr (first_scalar<Law>() < Law::components) {
      bound_link_scalars<Law>(linearised.state(), g);
      put_populations(sent, g);
    }
    const auto clear = is_clearly_admissible(law_, linearised.state(), linearised.positives(), g,
                                             weights_of(sides), factors_.half_slowness) &&
                       linearised.wave_speed() < T(INFINITY);
    if (!all(clear)) [[unlikely]] {
      limit_or_reject(pack, near, weights_of(sides), clear);
    }
    if constexpr (Present<typename Terms::Radial>) {
      if (block_.radii) {
        add_radial_terms(pack, edge, linearised, terms, slopes, weights_of(sides));
      }
    }
  }

  VLBM_INLINE void add_radial_terms(const PackStep& pack, const Edge* edge,
                                    const Linearisation<Law, T>& linearised, const Terms& terms,
                                    const Slopes<Law, T>& slopes,
                                    const LinkWeights<Law, T>& weights) {
    T pressure = linearised.derived().pressure + slopes.ahead[Law::energy];
    T diffusion_speed = 0;
    if constexpr (Terms::diffuses) {
      pressure -= terms.hoop_stress();
      diffusion_speed = terms.diffusion_speed();
    }
    const T speed = radial_.send(
        {pack.offset}, edge != nullptr ? edge->used : (1U << T::size) - 1, linearised.state(),
        weights, {pressure, slopes.half[dimension - 1][Law::energy]}, diffusion_speed,
        window_.at(pack.slot),
        edge != nullptr ? block_.radial_notes(*edge) : window_.kept(pack.slot));
    fastest_ = max(fastest_, speed);
  }

  VLBM_INLINE void look_around(const Edge* edge, const Neighbourhood<Law>& near,
                               const Linearisation<Law, T>& linearised, Terms& terms,
                               Sides<Law, T>& sides) const {
    // All divisions and roots come first, so that they overlap. Keeping them for the neighbours
    // would add about as many stores as it saves operations.
    Vec<typename Linearisation<Law, T>::Derived, Links::links> derived;
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      linearised.derive(law_, near.neighbour(link), derived[link]);
    }
    VLBM_UNROLL
    for (int link = 0; link < Links::links; ++link) {
      load_afresh();
      terms.look(near.neighbour(link), derived[link], link, factors_, sides[link]);
    }
    if constexpr (Terms::diffuses) {
      terms.find_fluxes(near, derived);
    }
    if (edge != nullptr && edge->meets_other_level()) [[unlikely]] {
      // At a level's edge, the missing step is the one on the other side.
      VLBM_UNROLL
      for (int link = 0; link < Links::links; ++link) {
        const Mask<Real> open = mask_of<Real>(edge->open(link));
        sides[link].open(open);
        assign(sides[link].step, select(open, sides[Links::opposite(link)].step, sides[link].step));
      }
    }
  }

  /// This is the rare end of a collision. It reads back what was sent, so that the sweep need keep
  /// little.
  [[gnu::noinline]] void limit_or_reject(const PackStep& pack, const Neighbourhood<Law> near,
                                         const LinkWeights<Law, T> weights,
                                         Mask<Real> clear) const {
    const State<Law, T> w = near.state();
    if (const auto admissible = clear || is_admissible(law_, w); !all(admissible)) {
      reject_lane(law_, w, admissible, pack.offset, "the state");
    }
    const auto g = window_.sent(pack.slot);
    put_populations(window_.at(pack.slot),
                    select(clear, g, made_admissible(law_, w, g, weights, factors_.half_slowness)));
  }

  const Law& law_;
  typename Terms::Radial& radial_;
  EdgeFaces<Law> block_;
  SentWindow<Law>& window_;
  SweepSettings<Law> settings_;
  LinkFactors<dimension, T> factors_;
  T fastest_ = 0;
  T fastest_diffusion_ = 0;
  FilledNeighbourhood<Law> filled_;
};

/// Collides all leaves, and streams all but the edge packs. The ghost cells must be filled.
template <ConservationLaw Law, std::destructible Terms>
Extremes<Law> sweep_moments(const Law& law, const EdgeFaces<Law>& block,
                            const SweepSettings<Law>& settings, const SourceAccount<Law>& account,
                            Buffer<typename Law::Real>& scratch) {
  const auto& plan = *block.plan;
  scratch.fit(SentWindow<Law>::room_for(plan));
  SentWindow<Law> window(plan, scratch.data());
  StreamingTerms<Law, Terms> further(law, block, settings.link_speed, account);
  LimitedSweep<Law, Terms> sweep(law, block, window, settings, further.radial);
  using Packs = std::span<const PackStep>;
  const auto take_before = [](Packs& left, int offset) {
    std::size_t count = 0;
    while (count < left.size() && left[count].offset < offset) {
      ++count;
    }
    return std::exchange(left, left.subspan(count)).first(count);
  };
  const int lag = plan.reach[Law::dimension - 1] * block.lanes;
  Packs to_collide = plan.packs;
  Packs to_stream = plan.packs;
  while (!to_collide.empty()) {
    sweep.collide(take_before(to_collide, to_collide[0].offset + plan.longest_batch * block.lanes));
    const Packs ready =
        to_collide.empty() ? to_stream : take_before(to_stream, to_collide[0].offset - lag);
    stream_packs(block, window, ready, further);
  }
  further.finish();
  return sweep.extremes();
}

}  // namespace vlbm::detail
