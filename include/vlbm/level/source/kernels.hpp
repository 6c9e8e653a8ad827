// The passes of a source over one block.
#pragma once

#include <bit>
#include <functional>

#include "vlbm/core/text.hpp"
#include "vlbm/geometry/cells/domain.hpp"
#include "vlbm/level/gravity/kernel.hpp"
#include "vlbm/level/source/integrate.hpp"
#include "vlbm/level/source/pack_totals.hpp"
#include "vlbm/mesh/layout.hpp"
#include "vlbm/schemes/bad_state.hpp"
#include "vlbm/schemes/scheme.hpp"

namespace vlbm::detail {

/// A source sees a block as this: its cells, and where they lie.
template <ConservationLaw Law, int D = Law::dimension>
struct PlacedBlock {
  const Scheme<Law>& scheme;
  const BlocksOf<Law>& level;
  int own;
  Geometry<D> geometry;

  /// Unused lanes repeat the first.
  [[nodiscard]] VLBM_INLINE Vec<PackOf<Law>, D> centres(const Strip& strip) const {
    using Real = typename Law::Real;
    using T = Pack<Real>;
    const Index<D> first = level.cell_at(own, strip.offset);
    auto position = cast<T>(geometry.centre(first));
    const T lane_numbers = simd::Register<Real>::lane_numbers();
    const T column = first[0] + 0.5;
    position[0] = geometry.coordinate(0, column + select(used_lanes<Real>(strip), lane_numbers, 0));
    return position;
  }
};

struct SourceStep {
  TimeSpan span;
  double link_speed;
};

template <ConservationLaw Law>
[[noreturn, gnu::cold, gnu::noinline]] void reject_source(const Law& law,
                                                          const IntegratedPack<Law> result,
                                                          int offset) {
  const int lane = std::countr_zero(result.failed);
  const State<Law> w = lane_of(result.state, lane);
  throw BadState{
      offset + lane,
      is_valid_input(law, w)
          ? fmt::format("the source term cannot be followed beyond the state {} in {} sub-steps: "
                        "keep it finite, and smooth its jumps",
                        text(w), Rosenbrock<Law>::most_tries)
          : describe_state(law, w, "the source term is wrong: its state")};
}

/// It is flattened, since at -O2 GCC would leave the user's term as a call.
template <ConservationLaw Law, SourceTerm<Law> Term>
[[gnu::flatten]] void apply_source(const Law law, const Term& term, const PlacedBlock<Law> block,
                                   const SourceStep step, const SourceAccount<Law> account) {
  using Real = typename Law::Real;
  PackTotals<Law> gains(*account.totals);
  for_each_batch(
      block.scheme, block.level, block.own, [&](std::span<const Strip> strips, auto* states) {
        for (const Strip& strip : strips) {
          auto& w = states[&strip - strips.data()];
          const auto used = used_lanes<Real>(strip);
          const IntegratedPack<Law> result =
              integrate_source(law, term, w, block.centres(strip), step.span, bits_of(used));
          if (result.failed != 0) [[unlikely]] {
            reject_source(law, result, strip.offset);
          }
          const auto next = select(used, result.state, w);
          gains.add(account.volumes({strip.offset}) * (next - w));
          assign(w, next);
        }
        block.scheme.change(law, block.level, block.own, strips, states, step.link_speed);
      });
  gains.finish();
}

struct SourceForecast {
  TimeSpan span;
  double harmless_speed;
  /// This says whether a cell is passed over if its rate at the span's end would keep it harmless.
  bool screens;
};

/// Gives the fastest wave that is not harmless, if the source acted alone; or 0. A cell where it
/// fails is left to the step, which says why.
template <ConservationLaw Law, SourceTerm<Law> Term>
double forecast_source(const Law law, const Term& term, const PlacedBlock<Law> block,
                       const SourceForecast forecast) {
  using Real = typename Law::Real;
  using T = Pack<Real>;
  const TimeSpan span = forecast.span;
  const T harmless(forecast.harmless_speed);
  T fastest = 0;
  for_each_strip(
      block.scheme, block.level, block.own, [&](const Strip& strip, const State<Law, T>& w) {
        const auto position = block.centres(strip);
        const unsigned used = bits_of(used_lanes<Real>(strip));
        // The midpoint rule would miss what begins late in the span.
        const auto guess =
            w + span.duration * rate<Law>(term, w, position, span.inside(span.duration));
        const unsigned suspect = used & ~bits_of(wave_speed_if_any(law, guess) <= harmless);
        if (const unsigned wanted = forecast.screens ? suspect : used; wanted != 0) {
          const IntegratedPack<Law> result =
              integrate_source(law, term, w, position, span, wanted, suspect);
          const auto known = mask_of<Real>(wanted & ~result.failed);
          const T speed = law.wave_speed(select(known, result.state, w));
          fastest = max(fastest, select(known && speed > harmless, speed, 0));
        }
      });
  return largest_lane(fastest);
}

template <ConservationLaw Law>
struct SourceKernel {
  using Block = PlacedBlock<Law>;

  std::function<void(const Law&, const Block&, const SourceStep&, const SourceAccount<Law>&)> apply;
  std::function<double(const Law&, const Block&, const SourceForecast&)> forecast;
  GravityKernel<Law> as_gravity;  ///< the same source, if it is a Gravity
  MakeScheme<Law> scheme = nullptr;

  explicit operator bool() const { return static_cast<bool>(apply); }
};

}  // namespace vlbm::detail
