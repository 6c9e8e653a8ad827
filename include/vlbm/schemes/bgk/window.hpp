// Arrays as long as a block's, of which only the stretch that was written last is kept.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/engine/arrays.hpp"

namespace vlbm::detail {

template <std::floating_point RealType, int N>
class Window {
 public:
  using Real = RealType;

  Window(int least_length, Buffer<Real>& room)
      : length_(std::bit_ceil(static_cast<unsigned>(least_length))) {
    const std::ptrdiff_t spacing = length_ + cache_line_bytes / sizeof(Real);
    room.fit(N * spacing);
    field_ = {room.data(), spacing};
  }

  [[nodiscard]] VLBM_INLINE auto read(WholePack at) const {
    return field_.read(WholePack{wrapped(at.offset)});
  }

  [[nodiscard]] VLBM_INLINE auto read(std::ptrdiff_t offset) const {
    return field_.read(wrapped(offset));
  }

  /// The offset must be a multiple of the pack's size.
  VLBM_INLINE void write(WholePack at, const Vec<Pack<Real>, N>& values) const {
    field_.write(WholePack{wrapped(at.offset)}, values);
    if (wrapped(at.offset) == 0) [[unlikely]] {
      field_.write(WholePack{length_}, values);  // for reads that run over the end
    }
  }

  VLBM_INLINE void prefetch(std::ptrdiff_t offset) const { field_.prefetch(wrapped(offset)); }

 private:
  [[nodiscard]] VLBM_INLINE std::ptrdiff_t wrapped(std::ptrdiff_t offset) const {
    return offset & (length_ - 1);
  }

  std::ptrdiff_t length_;
  Field<Real, N> field_{};
};

}  // namespace vlbm::detail
