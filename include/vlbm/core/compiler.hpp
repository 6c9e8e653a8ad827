// Hints that keep a cell's populations in registers, whatever the optimisation level.
#pragma once

#define VLBM_INLINE [[gnu::always_inline]] inline
#define VLBM_UNROLL _Pragma("GCC unroll 16")

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "vlbm finds bad states by their NaNs: add -fno-finite-math-only after -ffast-math"
#endif
