// The fused sweep over one block: stream, sum, sense, collide, limit and track the fastest wave, in
// one pass over memory. Several steps on a block while it is in cache would gain nothing with a
// sensor, so it takes one.
#pragma once

#include <cstddef>
#include <span>

#include "vlbm/lattice/collide.hpp"
#include "vlbm/schemes/bad_state.hpp"
#include "vlbm/schemes/bgk/link_fields.hpp"
#include "vlbm/schemes/step.hpp"

namespace vlbm::detail {

/// This is the rare end of a collision. It comes after the stores and reads them back, so that the
/// sweep need keep nothing for it.
template <ConservationLaw Law>
[[gnu::noinline]] void limit_or_reject(const Law& law, const LinkFields<Law>& arriving, Strip strip,
                                       Mask<typename Law::Real> clear, double link_speed) {
  const LinkFields<Law> leaving = arriving.reversed();
  const auto post = read(leaving, strip);
  const auto w = state_of(post);
  const auto admissible = clear || is_admissible(law, w);
  if (!all(admissible)) {
    reject_lane(law, w, admissible, strip.offset, "the state");
  }
  write(leaving, strip, select(clear, post, limit(law, w, post, link_speed)));
}

/// This is the operator collide, in its parts, for all leaves of a block.
template <ConservationLaw Law, std::copyable Senses>
[[gnu::noinline]] Extremes<Law> sweep(const Law& shared_law, Senses senses,
                                      const BlockView<Law>& block,
                                      const CollisionSettings<Law>& settings) {
  using T = PackOf<Law>;
  // These are copies, so that the compiler knows that no store changes them.
  const Law law = shared_law;
  const LinkFields<Law> arriving = block.arriving;
  const std::span<const Strip> strips = block.plan->leaves;
  const T weight = flux_weight(settings.link_speed);
  const T old_weight = flux_weight(settings.old_link_speed);
  // So many arrays fill the queues sooner.
  constexpr int lookahead = (Law::dimension == 3 ? 4 : 6) * packs_in_line<T>;
  T fastest = 0;
  for (std::size_t done = 0; done < strips.size();) {
    const std::span<const Strip> batch = senses.prepare(law, strips.subspan(done));
    done += batch.size();
    for (const Strip& strip : batch) {
      if (const int next = upcoming(strips, strip, lookahead).offset; opens_line<T>(next)) {
        arriving.prefetch(next);
      }

      const Populations<Law, T> f = read(arriving, strip);
      const State<Law, T> w = state_of(f);
      const Populations<Law, T> post =
          relax(law, f, senses.beta(&strip - batch.data()), weight, old_weight);
      write(arriving.reversed(), strip, post);
      auto clear = is_clearly_admissible(law, w, post);
      // The root comes last, where nothing has to wait for it.
      const T speed = law.wave_speed(w);
      fastest = max(fastest, speed);
      senses.record(law, strip, w);
      clear = clear && speed < T(INFINITY);
      if (!all(clear)) [[unlikely]] {
        limit_or_reject(shared_law, block.arriving, strip, clear, settings.link_speed);
      }
    }
  }
  return {largest_lane(fastest), senses.largest_fluxes()};
}

/// Makes the same pass with a user's collision, which at -O2 only flatten inlines.
template <ConservationLaw Law, Collision<Law> Rule>
[[gnu::flatten]] Extremes<Law> sweep_with(const Law law, const Rule& collision,
                                          const BlockView<Law> block,
                                          const CollisionSettings<Law> settings) {
  PackOf<Law> fastest = 0;
  for (const Strip& strip : block.plan->leaves) {
    block.arriving.prefetch(upcoming(block.plan->leaves, strip).offset);
    const auto f = read(block.arriving, strip);
    const auto w = state_of(f);
    if (const auto admissible = is_admissible(law, w); !all(admissible)) [[unlikely]] {
      reject_lane(law, w, admissible, strip.offset, "the state");
    }
    fastest = max(fastest, law.wave_speed(w));
    write(block.arriving.reversed(), strip,
          collision(law, f, settings.link_speed, settings.old_link_speed));
  }
  return {largest_lane(fastest), {}};
}

}  // namespace vlbm::detail
