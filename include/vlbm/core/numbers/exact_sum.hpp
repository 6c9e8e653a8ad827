// A sum of doubles with no rounding, whose result cannot depend on the order of its terms.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace vlbm::detail {

/// A fixed-point number wide enough for every finite double, in digits of 32 bits. Each digit has
/// 64 bits of room, so carries can wait.
class ExactSum {
 public:
  static constexpr int digit_count = 68;
  using Digits = std::array<std::int64_t, digit_count>;

  ExactSum() = default;
  explicit ExactSum(const Digits& digits) : digits_(digits) { carry(); }

  void add(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const auto exponent = static_cast<int>((bits >> 52) & 0x7ff);
    const std::uint64_t fraction = bits & ((1ULL << 52) - 1);
    const std::uint64_t mantissa = exponent == 0 ? fraction << 1 : fraction | (1ULL << 52);
    const std::int64_t sign = (bits >> 63) != 0 ? -1 : 1;
    const int digit = exponent / digit_bits;
    const int shift = exponent % digit_bits;
    const std::uint64_t upper = mantissa >> (digit_bits - shift);
    digits_[digit] += sign * static_cast<std::int64_t>((mantissa << shift) & digit_mask);
    digits_[digit + 1] += sign * static_cast<std::int64_t>(upper & digit_mask);
    digits_[digit + 2] += sign * static_cast<std::int64_t>(upper >> digit_bits);
    if (++uncarried_ == 1 << 28) {
      carry();
    }
  }

  ExactSum& operator+=(const ExactSum& other) {
    for (int i = 0; i < digit_count; ++i) {
      digits_[i] += other.digits_[i];
    }
    carry();
    return *this;
  }

  /// Equal sums have equal digits, and the digits of several sums may be added one by one.
  [[nodiscard]] Digits digits() const { return ExactSum(digits_).digits_; }

  [[nodiscard]] double value() const {
    Digits magnitude = digits();
    const bool negative = magnitude.back() < 0;
    if (negative) {
      for (std::int64_t& digit : magnitude) {
        digit = -digit;
      }
      magnitude = ExactSum(magnitude).digits_;
    }
    double total = 0;
    for (int i = 0; i < digit_count; ++i) {
      total += std::ldexp(static_cast<double>(magnitude[i]), i * digit_bits - exponent_bias);
    }
    return negative ? -total : total;
  }

 private:
  static constexpr int digit_bits = 32;
  static constexpr std::int64_t digit_mask = (1LL << digit_bits) - 1;
  static constexpr int exponent_bias = 1075;

  [[gnu::noinline]] void carry() {
    for (int i = 0; i + 1 < digit_count; ++i) {
      digits_[i + 1] += digits_[i] >> digit_bits;
      digits_[i] &= digit_mask;
    }
    uncarried_ = 0;
  }

  Digits digits_{};
  int uncarried_ = 0;
};

}  // namespace vlbm::detail
