// A SIMD pack of numbers that behaves like one number, so that a formula is written once.
#pragma once

#include <concepts>
#include <type_traits>

#include "vlbm/core/language/compiler.hpp"
#include "vlbm/core/numbers/simd.hpp"

namespace vlbm {
namespace detail {

template <class T>
concept Arithmetic = std::is_arithmetic_v<T>;

}  // namespace detail

/// The outcome of comparing packs, lane by lane. Use it with select, any and all.
template <std::floating_point Real>
struct Mask {
  using Flags = typename detail::simd::Register<Real>::Flags;
  Flags lanes;

  VLBM_INLINE friend Mask operator&&(Mask a, Mask b) {
    return {static_cast<Flags>(a.lanes & b.lanes)};
  }
  VLBM_INLINE friend Mask operator||(Mask a, Mask b) {
    return {static_cast<Flags>(a.lanes | b.lanes)};
  }
  VLBM_INLINE friend Mask operator!(Mask a) { return {static_cast<Flags>(~a.lanes)}; }
};

/// As many numbers as fill the widest register that the compiler's flags allow.
template <std::floating_point Real>
struct Pack {
  using Lanes = typename detail::simd::Register<Real>::Values;
  static constexpr int size = detail::simd::Register<Real>::lanes;

  Lanes lanes;

  Pack() = default;
  VLBM_INLINE Pack(Lanes values) : lanes(values) {}
  template <detail::Arithmetic Value>
  VLBM_INLINE Pack(Value value) : lanes(static_cast<Real>(value) - Lanes{}) {}

  VLBM_INLINE Real operator[](int lane) const { return lanes[lane]; }

  VLBM_INLINE friend Pack operator-(Pack a) { return -a.lanes; }
  VLBM_INLINE friend Pack operator+(Pack a, Pack b) { return a.lanes + b.lanes; }
  VLBM_INLINE friend Pack operator-(Pack a, Pack b) { return a.lanes - b.lanes; }
  VLBM_INLINE friend Pack operator*(Pack a, Pack b) { return a.lanes * b.lanes; }
  VLBM_INLINE friend Pack operator/(Pack a, Pack b) { return a.lanes / b.lanes; }
  VLBM_INLINE Pack& operator+=(Pack other) { return *this = *this + other; }
  VLBM_INLINE Pack& operator-=(Pack other) { return *this = *this - other; }
  VLBM_INLINE Pack& operator*=(Pack other) { return *this = *this * other; }
  VLBM_INLINE Pack& operator/=(Pack other) { return *this = *this / other; }

  VLBM_INLINE friend Mask<Real> operator<(Pack a, Pack b) {
    return {detail::simd::Register<Real>::template less<false>(a.lanes, b.lanes)};
  }
  VLBM_INLINE friend Mask<Real> operator<=(Pack a, Pack b) {
    return {detail::simd::Register<Real>::template less<true>(a.lanes, b.lanes)};
  }
  VLBM_INLINE friend Mask<Real> operator>(Pack a, Pack b) { return b < a; }
  VLBM_INLINE friend Mask<Real> operator>=(Pack a, Pack b) { return b <= a; }
};

namespace detail {

template <class T>
concept IsPack = std::same_as<T, Pack<double>> || std::same_as<T, Pack<float>>;

}  // namespace detail

/// Formulas are written over a Number: float, double, or a pack of either.
template <class T>
concept Number = std::floating_point<T> || detail::IsPack<T>;

}  // namespace vlbm
