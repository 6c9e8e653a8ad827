// The fused sweep over one block: stream, sum, sense, collide, limit and track the fastest wave, in
// one pass over memory.
#pragma once

#include <cstddef>
#include <span>

#include "vlbm/core/compiler.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/lattice/collide.hpp"
#include "vlbm/lattice/sensor.hpp"
#include "vlbm/level/bad_state.hpp"
#include "vlbm/level/field.hpp"
#include "vlbm/level/stencil.hpp"
#include "vlbm/level/storage.hpp"
#include "vlbm/mesh/block_plan.hpp"

#ifndef PF
#define PF 4
#endif
namespace vlbm::detail {

/// The largest values that a pass over cells met.
template <ConservationLaw Law>
struct Extremes {
  double wave_speed = 0;
  State<Law> flux_scale{};

  void include(const Extremes& other) {
    wave_speed = max(wave_speed, other.wave_speed);
    flux_scale = max(flux_scale, other.flux_scale);
  }
};

/// A block as the kernels see it.
template <ConservationLaw Law>
struct BlockView {
  LinkFields<Law> arriving;
  typename Law::Real* probes;
  Index<Law::dimension> stride;
  const BlockPlan* plan;
};

/// What all blocks of a level share in one step.
template <ConservationLaw Law>
struct SweepSettings {
  double link_speed;
  double old_link_speed;
  State<Law> flux_scale;
};

/// The sensor's first stage. It stays just ahead of the collisions, which overwrite the probes that
/// it reads, so each probe is fetched from memory once.
template <ConservationLaw Law, Sensor<Law> Policy, bool Solids>
class Sensing {
 public:
  using Real = typename Law::Real;
  using T = Pack<Real>;
  static constexpr int dimension = Law::dimension;
  static constexpr int probe_count = ProbeOf<Policy, Law>::size;
  static constexpr int indicator_count = IndicatorOf<Policy, Law>::size;

  Sensing(const Policy& sensor, const BlockView<Law>& block, const State<Law>& flux_scale,
          Real* scratch)
      : flux_scale_(cast<T>(flux_scale)),
        sensor_(sensor),
        probes_{block.probes, block.arriving.spacing},
        indicators_{scratch, block.arriving.spacing},
        stride_(block.stride),
        pending_(block.plan->sensed) {
    for (const int stride : stride_) {
      reach_ += stride;
    }
  }

  VLBM_INLINE void prepare(const Law& law, const Run& leaves) {
    const int horizon = leaves.offset + leaves.length + reach_;
    for (; !pending_.empty() && pending_.front().offset < horizon; pending_ = pending_.subspan(1)) {
      for (auto at = RunPack<Real>::first_of(pending_.front()); at; ++at) {
        const Probes cells{probes_, stride_, at.offset};
        auto values = indicator(sensor_, law, cells, flux_scale_);
        if constexpr (Solids) {
          values[0] = select(is_nan(cells()[0]), cells()[0], values[0]);
        }
        // What spills past the run lands on cells that are unused, or computed later.
        indicators_.write(WholePack{at.offset}, values);
      }
    }
  }

  [[nodiscard]] VLBM_INLINE T beta(const RunPack<Real>& at) const {
    const T chosen = sensor_.beta(Indicators{indicators_, stride_, at.offset});
    return at.whole() ? chosen : select(at.part().used, chosen, 0.5);
  }

  VLBM_INLINE void record(const Law& law, const RunPack<Real>& at, const State<Law, T>& w) {
    at.write(probes_, probe(sensor_, law, w));
    if constexpr (TakesFluxScale<Policy, Law>) {
      largest_fluxes_ = max(largest_fluxes_, flux_magnitudes(law, w));
    }
  }

  VLBM_INLINE void prefetch(std::ptrdiff_t offset) const { probes_.prefetch(offset + 2 * reach_); }
  [[nodiscard]] State<Law> largest_fluxes() const { return largest_lane(largest_fluxes_); }

 private:
  using Probes = FieldStencil<Real, probe_count, dimension, Solids ? Gaps::straight : Gaps::none>;
  using Indicators =
      FieldStencil<Real, indicator_count, dimension, Solids ? Gaps::centre : Gaps::none>;

  State<Law, T> flux_scale_;
  State<Law, T> largest_fluxes_{};
  Policy sensor_;
  Field<Real, probe_count> probes_;
  Field<Real, indicator_count> indicators_;
  Index<dimension> stride_;
  std::span<const Run> pending_;
  int reach_ = 1;
};

/// Takes the place of Sensing where beta is a constant.
template <ConservationLaw Law>
struct NoSensing {
  using Real = typename Law::Real;
  Real fixed_beta;

  void prepare(const Law& /*law*/, const Run& /*leaves*/) const {}
  [[nodiscard]] Pack<Real> beta(const RunPack<Real>& /*at*/) const { return fixed_beta; }
  void record(const Law& /*law*/, const RunPack<Real>& /*at*/,
              const State<Law, Pack<Real>>& /*w*/) const {}
  void prefetch(std::ptrdiff_t /*offset*/) const {}
  [[nodiscard]] State<Law> largest_fluxes() const { return {}; }
};

/// Out of line and after the stores, so that the sweep keeps its registers.
template <ConservationLaw Law, Number T>
[[gnu::flatten, gnu::noinline]] void limit_in_place(Law law, State<Law, T> w,
                                                    Mask<typename Law::Real> clear,
                                                    LinkFields<Law> leaving,
                                                    RunPack<typename Law::Real> at,
                                                    double link_speed) {
  const Populations<Law, T> post = at.read(leaving);
  at.write(leaving, select(clear, post, limit(law, w, post, link_speed)));
}

/// The operator collide, in its parts. Arguments are copies, so that the compiler knows that no
/// store changes them.
template <ConservationLaw Law, std::copyable Senses>
[[gnu::flatten, gnu::noinline]] Extremes<Law> sweep(const Law law, Senses senses,
                                                    const BlockView<Law> block,
                                                    const SweepSettings<Law> settings) {
  using Real = typename Law::Real;
  using T = Pack<Real>;
  constexpr int lookahead = PF * cache_line_bytes / sizeof(Real);
  const LinkFields<Law> leaving = block.arriving.reversed();
  const T weight = flux_weight(settings.link_speed);
  const T old_weight = flux_weight(settings.old_link_speed);
  T fastest = 0;
  for (const Run& run : block.plan->leaves) {
    senses.prepare(law, run);
    for (auto at = RunPack<Real>::first_of(run); at; ++at) {
      VLBM_UNROLL
      for (int link = 0; link < leaving.links; ++link) {
        leaving[link].prefetch(at.offset + lookahead);
      }
      senses.prefetch(at.offset + lookahead);

      const Populations<Law, T> f = at.read(block.arriving);
      const State<Law, T> w = state_of(f);
      const auto admissible = is_admissible(law, w);
      if (!all(admissible)) [[unlikely]] {
        reject_lane(law, w, admissible, at.offset, "the state");
      }
      fastest = max(fastest, law.wave_speed(w));
      senses.record(law, at, w);
      const Populations<Law, T> post = relax(law, f, senses.beta(at), weight, old_weight);
      at.write(leaving, post);
      const auto clear = is_clearly_admissible(law, w, post);
      if (!all(clear)) [[unlikely]] {
        limit_in_place(law, w, clear, leaving, at, settings.link_speed);
      }
    }
  }
  return {largest_lane(fastest), senses.largest_fluxes()};
}

}  // namespace vlbm::detail
