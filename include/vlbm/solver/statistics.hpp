// What a run has cost.
#pragma once

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <type_traits>
#include <utility>

namespace vlbm {

/// The counts run from the start of the run, over all ranks, and the times from when this solver
/// was made.
struct Statistics {
  std::int64_t cell_updates = 0;    ///< of leaves, in steps that were kept
  std::int64_t repeated_steps = 0;  ///< tries that a wave outran, and that were undone
  std::int64_t outrun_steps = 0;    ///< steps that a wave outran, and that were kept
  double seconds = 0;               ///< stepping and regridding
  double regrid_seconds = 0;
  std::int64_t diffusion_steps = 0;  ///< steps that diffusion, more than the waves, kept short

  /// A structured binding names the first five members, however many follow.
  template <std::size_t I>
  [[nodiscard]] const auto& get() const& {
    return std::get<I>(
        std::tie(cell_updates, repeated_steps, outrun_steps, seconds, regrid_seconds));
  }
  template <std::size_t I>
  [[nodiscard]] auto& get() & {
    return const_cast<std::tuple_element_t<I, Statistics>&>(std::as_const(*this).template get<I>());
  }
  template <std::size_t I>
  [[nodiscard]] auto&& get() && {
    return std::move(get<I>());
  }
};

}  // namespace vlbm

template <>
struct std::tuple_size<vlbm::Statistics> : std::integral_constant<std::size_t, 5> {};

template <std::size_t I>
struct std::tuple_element<I, vlbm::Statistics> : std::conditional<(I < 3), std::int64_t, double> {};
