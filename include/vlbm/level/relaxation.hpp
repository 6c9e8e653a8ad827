// Which collision a run uses. The sweep is compiled for it here, and called once for each block, so
// that the solver's type does not depend on the collision.
#pragma once

#include <concepts>
#include <functional>
#include <type_traits>

#include "vlbm/core/error.hpp"
#include "vlbm/core/inner.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/lattice/sensor.hpp"
#include "vlbm/level/bgk/sensing.hpp"
#include "vlbm/level/bgk/sweep.hpp"
#include "vlbm/level/limited/kernel.hpp"
#include "vlbm/level/storage/cell_fields.hpp"

namespace vlbm {
namespace detail {

template <ConservationLaw Law>
struct SweepKernel {
  using Real = typename Law::Real;

  Storage storage = Storage::populations;
  int probes = 0;  ///< arrays that the sweep records for the sensor
  bool probes_are_states = false;
  bool takes_flux_scale = false;
  const void* sensor_type = nullptr;  ///< the same for kernels that record the same probes
  std::function<Extremes<Law>(const Law&, const BlockView<Law>&, const SweepSettings<Law>&,
                              Buffer<Real>& scratch)>
      sweep;
  LimitedKernel<Law> limited;  ///< in its place where the storage is moments
  /// Writes the probes of a cell that has just been given a state.
  std::function<void(const Law&, const State<Law>&, Real* probes, std::ptrdiff_t spacing)> record =
      [](auto&&... /*nothing to record*/) {};
  std::function<void(const Law&)> validate_reach = [](const Law& /*law*/) {};

  /// Whether this can sweep blocks that were laid out for another kernel.
  [[nodiscard]] bool can_replace(const SweepKernel& other) const {
    return storage == other.storage && (probes == 0 || sensor_type == other.sensor_type);
  }
};

template <std::copyable Policy>
inline constexpr char type_tag = 0;

}  // namespace detail

/// The collision: LimitedCollision; BGK, from a fixed beta in (0, 1] or a Sensor; or a Collision of
/// your own.
template <ConservationLaw Law>
class Relaxation {
 public:
  Relaxation(std::same_as<LimitedCollision> auto /*kind*/) {
    inner_.storage = detail::Storage::moments;
    inner_.limited = limited_sweep();
  }

  Relaxation(detail::Arithmetic auto beta) {
    detail::require(beta > 0 && beta <= 1,
                    "beta is {}, but must be above 0 and at most 1: try 0.9, or a sensor", beta);
    inner_.sweep = [beta](const Law& law, const detail::BlockView<Law>& block,
                          const detail::SweepSettings<Law>& settings, auto& /*scratch*/) {
      return detail::sweep(law, detail::NoSensing<Law>{static_cast<Real>(beta)}, block, settings);
    };
  }

  template <detail::OtherThan<Relaxation> Rule>
  requires Collision<Rule, Law> Relaxation(const Rule& collision) {
    inner_.sweep = [collision](const Law& law, const detail::BlockView<Law>& block,
                               const detail::SweepSettings<Law>& settings, auto& /*scratch*/) {
      return detail::sweep_with(law, collision, block, settings);
    };
  }

  template <detail::OtherThan<Relaxation> Policy>
  requires Sensor<Policy, Law> Relaxation(const Policy& sensor) {
    using Senses = detail::Sensing<Law, Policy>;
    detail::validate_policy(sensor);
    inner_.probes = Senses::probe_count;
    inner_.sensor_type = &detail::type_tag<Policy>;
    inner_.probes_are_states = !detail::HasProbe<Policy, Law>;
    inner_.takes_flux_scale = detail::TakesFluxScale<Policy, Law>;
    inner_.sweep = [sensor](const Law& law, const detail::BlockView<Law>& block,
                            const detail::SweepSettings<Law>& settings, auto& scratch) {
      return detail::sweep(law, Senses(sensor, block, settings.flux_scale, scratch), block,
                           settings);
    };
    inner_.record = [sensor](const Law& law, const State<Law>& w, Real* probes,
                             std::ptrdiff_t spacing) {
      detail::Field<Real, Senses::probe_count>{probes, spacing}.write(
          0, detail::probe(sensor, law, w));
    };
    inner_.validate_reach = [sensor](const Law& law) {
      const detail::AnyStencil<Law, detail::ProbeOf<Policy, Law>> cells{
          "the sensor's indicator", detail::ghost_width<Law::dimension> - 1};
      const detail::AnyStencil<Law, detail::IndicatorOf<Policy, Law>> indicators{
          "the sensor's beta", 1};
      detail::indicator(sensor, law, cells, State<Law, Pack<Real>>::filled(1));
      static_cast<void>(sensor.beta(indicators));
    };
  }

  /// Without this, compilers would not say which requirement is missed.
  template <detail::OtherThan<Relaxation> Policy>
  requires(!Sensor<Policy, Law> && !Collision<Policy, Law> && !detail::Arithmetic<Policy> &&
           !std::same_as<Policy, LimitedCollision>) Relaxation(const Policy& /*unfit*/) {
    static_assert(Sensor<Policy, Law>,
                  "a sensor has indicator(law, cells) and beta(indicators); a collision is called "
                  "with (law, f, link_speed, old_link_speed)");
  }

 private:
  friend detail::Inner;
  using Real = typename Law::Real;
  static detail::LimitedKernel<Law> limited_sweep();
  detail::SweepKernel<Law> inner_;
};

// Out of line, here and in the other classes that hold sweeps, so that `extern template class`
// spares a file their code.
template <ConservationLaw Law>
detail::LimitedKernel<Law> Relaxation<Law>::limited_sweep() {
  return detail::limited_kernel<Law, detail::PlainTerms<Law>>();
}

}  // namespace vlbm
