// The few SIMD operations that the compilers' portable vector types lack.
#pragma once

#include <cmath>
#include <concepts>
#include <cstring>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include "vlbm/core/compiler.hpp"

namespace vlbm::detail::simd {

#if defined(__AVX512F__)
inline constexpr int bytes = 64;
#elif defined(__AVX__)
inline constexpr int bytes = 32;
#else
inline constexpr int bytes = 16;
#endif

template <std::floating_point Real>
struct Register {
  using Values [[gnu::vector_size(bytes)]] = Real;
  using Flags = decltype(Values{} < Values{});
  static constexpr int lanes = bytes / sizeof(Real);
  static constexpr bool wide = std::same_as<Real, double>;

  VLBM_INLINE static Values load(const Real* source) {
    Values values;
    std::memcpy(&values, source, bytes);
    return values;
  }

  VLBM_INLINE static void store(Real* target, Values values) {
    // Typed, unlike memcpy, so that the compiler need not reload pointers after it.
    using Unaligned [[gnu::vector_size(bytes), gnu::aligned(sizeof(Real))]] = Real;
    *reinterpret_cast<Unaligned*>(target) = values;
  }

  VLBM_INLINE static Values lane_numbers() {
    Values numbers{};
    VLBM_UNROLL
    for (int lane = 0; lane < lanes; ++lane) {
      numbers[lane] = static_cast<Real>(lane);
    }
    return numbers;
  }

  VLBM_INLINE static Values sqrt(Values x) {
#if defined(__AVX512F__)
    if constexpr (wide) {
      return _mm512_maskz_sqrt_pd(0xff, x);
    } else {
      return _mm512_maskz_sqrt_ps(0xffff, x);
    }
#elif defined(__AVX__)
    if constexpr (wide) {
      return _mm256_sqrt_pd(x);
    } else {
      return _mm256_sqrt_ps(x);
    }
#elif defined(__SSE2__)
    if constexpr (wide) {
      return _mm_sqrt_pd(x);
    } else {
      return _mm_sqrt_ps(x);
    }
#else
    for (int lane = 0; lane < lanes; ++lane) {
      x[lane] = std::sqrt(x[lane]);
    }
    return x;
#endif
  }

  VLBM_INLINE static Values abs(Values x) {
    return reinterpret_cast<Values>(reinterpret_cast<Flags>(x) &
                                    ~reinterpret_cast<Flags>(-Values{}));
  }

  VLBM_INLINE static bool any(Flags flags) {
#if defined(__AVX512F__)
    const auto bits = reinterpret_cast<__m512i>(flags);
    return _mm512_test_epi32_mask(bits, bits) != 0;
#elif defined(__AVX__)
    return _mm256_movemask_ps(reinterpret_cast<__m256>(flags)) != 0;
#elif defined(__SSE2__)
    return _mm_movemask_ps(reinterpret_cast<__m128>(flags)) != 0;
#else
    bool found = false;
    for (int lane = 0; lane < lanes; ++lane) {
      found = found || flags[lane] != 0;
    }
    return found;
#endif
  }
};

}  // namespace vlbm::detail::simd
