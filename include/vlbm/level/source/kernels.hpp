// The passes of a source over one block.
#pragma once

#include <bit>
#include <functional>

#include "vlbm/level/bad_state.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/potential.hpp"
#include "vlbm/level/source/integrate.hpp"
#include "vlbm/level/source/pack_totals.hpp"
#include "vlbm/level/storage/block_view.hpp"
#include "vlbm/level/storage/cell_fields.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm::detail {

/// A block, and where it lies.
template <int D>
struct PlacedBlock {
  Geometry<D> geometry;
  const LevelLayout<D>* layout;
  const BlockPlan* plan;
  int index;

  /// Unused lanes repeat the first.
  template <std::floating_point Real>
  [[nodiscard]] VLBM_INLINE Vec<Pack<Real>, D> centres(const Strip& strip) const {
    using T = Pack<Real>;
    const Index<D> first = layout->cell_at(index, strip.offset);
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

template <ConservationLaw Law, SourceTerm<Law> Term, CellStorage<Law> Fields>
[[gnu::flatten]] void apply_source(const Law law, const Term& term, const Fields cells,
                                   const PlacedBlock<Law::dimension> block, const SourceStep step,
                                   const SourceAccount<Law> account) {
  using Real = typename Law::Real;
  PackTotals<Law> gains(*account.totals);
  for (const Strip& strip : block.plan->leaves) {
    const auto record = read(cells, strip);
    const auto w = Fields::state(record);
    const auto used = used_lanes<Real>(strip);
    const IntegratedPack<Law> result = integrate_source(
        law, term, w, block.template centres<Real>(strip), step.span, bits_of(used));
    if (result.failed != 0) [[unlikely]] {
      reject_source(law, result, strip.offset);
    }
    const auto next = select(used, result.state, w);
    gains.add(account.volumes({strip.offset}) * (next - w));
    write(cells, strip, with_state<Fields>(law, record, next, step.link_speed));
  }
  gains.finish();
}

struct SourceForecast {
  TimeSpan span;
  double harmless_speed;
  /// Whether a cell is passed over if its rate at the span's end would keep it harmless.
  bool screens;
};

/// The fastest wave that is not harmless, if the source acted alone; or 0. A cell where it fails is
/// left to the step, which says why.
template <ConservationLaw Law, SourceTerm<Law> Term, CellStorage<Law> Fields>
[[gnu::flatten]] double forecast_source(const Law law, const Term& term, const Fields cells,
                                        const PlacedBlock<Law::dimension> block,
                                        const SourceForecast forecast) {
  using Real = typename Law::Real;
  using T = Pack<Real>;
  const TimeSpan span = forecast.span;
  const T harmless(forecast.harmless_speed);
  T fastest = 0;
  for (const Strip& strip : block.plan->leaves) {
    const auto w = Fields::state(read(cells, strip));
    const auto position = block.template centres<Real>(strip);
    const unsigned used = bits_of(used_lanes<Real>(strip));
    // The midpoint rule would miss what begins late in the span.
    const auto guess = w + span.duration * rate<Law>(term, w, position, span.inside(span.duration));
    const unsigned suspect = used & ~bits_of(wave_speed_if_any(law, guess) <= harmless);
    if (const unsigned wanted = forecast.screens ? suspect : used; wanted != 0) {
      const IntegratedPack<Law> result =
          integrate_source(law, term, w, position, span, wanted, suspect);
      const auto known = mask_of<Real>(wanted & ~result.failed);
      const T speed = law.wave_speed(select(known, result.state, w));
      fastest = max(fastest, select(known && speed > harmless, speed, 0));
    }
  }
  return largest_lane(fastest);
}

template <ConservationLaw Law>
struct SourceKernel {
  using Block = PlacedBlock<Law::dimension>;

  std::function<void(const Law&, const CellFields<Law>&, const Block&, const SourceStep&,
                     const SourceAccount<Law>&)>
      apply;
  std::function<double(const Law&, const CellFields<Law>&, const Block&, const SourceForecast&)>
      forecast;
  GravityKernel<Law> as_gravity;  ///< the same source, if it is a Gravity

  explicit operator bool() const { return static_cast<bool>(apply); }
};

}  // namespace vlbm::detail
