// Runs a sensor inside the sweep.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/lattice/curvature_sensor.hpp"
#include "vlbm/lattice/flux_sensor.hpp"
#include "vlbm/lattice/sensor.hpp"
#include "vlbm/physics/euler.hpp"
#include "vlbm/schemes/bgk/link_fields.hpp"
#include "vlbm/schemes/bgk/window.hpp"
#include "vlbm/schemes/cells/field_stencil.hpp"

namespace vlbm::detail {

/// The sensor stays just ahead of the collisions, which overwrite the probes that
/// it reads, so each probe is fetched from memory once and the indicators never leave the cache.
template <ConservationLaw Law, Sensor<Law> Policy>
class Sensing {
 public:
  using Real = typename Law::Real;
  using T = Pack<Real>;
  static constexpr int dimension = Law::dimension;
  static constexpr int probe_count = ProbeOf<Policy, Law>::size;

  Sensing(const Policy& sensor, const BlockView<Law>& block, const State<Law>& flux_scale,
          Buffer<Real>& scratch)
      : flux_scale_(flux_scale),
        sensor_(sensor),
        probes_{block.probes, block.arriving.spacing},
        stride_(block.stride),
        reach_(1 + distance(stride_, Index<dimension>::filled(1))),
        indicators_(2 * reach_ + longest_batch + 4 * T::size, scratch),
        pending_(block.plan->sensed),
        solids_(block.plan->level_has_solids || !takes_any_number) {}

  /// Makes ready for the first few of the strips, and gives those. Working in batches makes three
  /// short loops, which keep their registers where a long one cannot.
  VLBM_INLINE std::span<const Strip> prepare(const Law& law, std::span<const Strip> strips) {
    auto batch = strips.first(std::min(most_strips, strips.size()));
    while (batch.back().offset - batch.front().offset > longest_batch) {
      batch = batch.first(batch.size() / 2);
    }
    const int horizon = batch.back().offset + batch.back().length + reach_;
    pending_ =
        (solids_ ? indicate<true> : indicate<false>)(law, sensor_, probes_, indicators_, stride_,
                                                     flux_scale_, pending_, horizon);
    (solids_ ? choose_betas<true> : choose_betas<false>)(sensor_, indicators_, stride_, batch,
                                                         betas_.data());
    return batch;
  }

  /// Gives beta for the strip at this place in the batch.
  [[nodiscard]] VLBM_INLINE T beta(std::ptrdiff_t place) const { return betas_[place]; }

  VLBM_INLINE void record(const Law& law, const Strip& strip, const State<Law, T>& w) {
    write(probes_, strip, probe(sensor_, law, w));
    if constexpr (TakesFluxScale<Policy, Law>) {
      largest_fluxes_ = max(largest_fluxes_, flux_magnitudes(law, w));
    }
  }

  [[nodiscard]] State<Law> largest_fluxes() const { return largest_lane(largest_fluxes_); }

 private:
  /// The built-in sensors are spared the care that unused lanes need before a user's code sees
  /// them.
  static constexpr bool takes_any_number = std::same_as<Policy, CurvatureSensor> ||
                                           (std::same_as<Policy, FluxSensor> && GasDynamics<Law>);
  static constexpr std::size_t most_strips = 64;
  static constexpr int longest_batch = 2048;  ///< from its first offset to its last

  using Probes = Field<Real, probe_count>;
  using Indicators = Window<Real, IndicatorOf<Policy, Law>::size>;

  /// Works through the strips that start before `horizon`, and gives back the rest.
  template <bool Solids>
  [[gnu::noinline]] static std::span<const Strip> indicate(
      const Law law, const Policy sensor, const Probes probes, const Indicators indicators,
      const Index<dimension> stride, const State<Law> flux_scale, std::span<const Strip> strips,
      int horizon) {
    using Allows = std::conditional_t<HasProbe<Policy, Law>, AnyValues, PositiveStates<Law>>;
    using NearProbes =
        FieldStencil<Probes, dimension, Solids ? Gaps::straight : Gaps::none, Allows>;
    const int next_layer = distance(stride, Index<dimension>::filled(1)) - 1;
    for (; !strips.empty() && strips.front().offset < horizon; strips = strips.subspan(1)) {
      const int next = upcoming(strips, strips.front()).offset;
      probes.prefetch(next + next_layer);
      if constexpr (dimension == 3) {  // a plane of populations has passed since these were used
        probes.prefetch(next + stride[1]);
        probes.prefetch(next - stride[2]);
        indicators.prefetch(next);
        indicators.prefetch(next - stride[2]);
        indicators.prefetch(next - 2 * stride[2]);
      }
      NearProbes cells{probes, stride, strips.front().offset, {}};
      if constexpr (!HasProbe<Policy, Law>) {
        cells.allows.law = &law;
      }
      const auto missing = is_nan(load(probes.data, WholePack{cells.offset}));
      cells.used = !missing && used_lanes<Real>(strips.front());
      auto values = IndicatorOf<Policy, Law>::filled(NAN);
      if (!Solids || any(cells.used)) {
        assign(values, indicator(sensor, law, cells, cast<T>(flux_scale)));
      }
      if constexpr (Solids) {
        values[0] = select(missing, NAN, values[0]);
      }
      // What spills past the strip lands on cells that are unused.
      indicators.write(WholePack{cells.offset}, values);
    }
    return strips;
  }

  /// It is flattened, since at -O2 GCC would leave parts of the flux sensor as calls.
  template <bool Solids>
  [[gnu::flatten, gnu::noinline]] static void choose_betas(const Policy sensor,
                                                           const Indicators indicators,
                                                           const Index<dimension> stride,
                                                           std::span<const Strip> batch, T* betas) {
    using NearIndicators = FieldStencil<Indicators, dimension, Solids ? Gaps::centre : Gaps::none>;
    for (const Strip& strip : batch) {
      const T chosen =
          sensor.beta(NearIndicators{indicators, stride, strip.offset, used_lanes<Real>(strip)});
      *betas++ = select(used_lanes<Real>(strip), chosen, 0.5);
    }
  }

  std::array<T, most_strips> betas_{};
  State<Law, T> largest_fluxes_{};
  State<Law> flux_scale_;
  Policy sensor_;
  Probes probes_;
  Index<dimension> stride_;
  int reach_;
  Indicators indicators_;
  std::span<const Strip> pending_;
  /// This is set if the level has solids, or the sensor cannot take any number. It does not go by
  /// the block: the two forms may round differently, and blocks must change no bit.
  bool solids_;
};

/// Takes the place of Sensing where beta is a constant.
template <ConservationLaw Law>
struct NoSensing {
  using Real = typename Law::Real;
  Real fixed_beta;

  [[nodiscard]] auto prepare(const Law& /*law*/, std::span<const Strip> strips) const {
    return strips;
  }
  [[nodiscard]] Pack<Real> beta(std::ptrdiff_t /*place*/) const { return fixed_beta; }
  void record(const Law& /*law*/, const Strip& /*strip*/,
              const State<Law, Pack<Real>>& /*w*/) const {}

  [[nodiscard]] State<Law> largest_fluxes() const { return {}; }
};

}  // namespace vlbm::detail
