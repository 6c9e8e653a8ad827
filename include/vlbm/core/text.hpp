// Lists and vectors as text, for messages and files.
#pragma once

#include <string>
#include <utility>

#include "vlbm/core/error.hpp"
#include "vlbm/core/vector.hpp"

namespace vlbm::detail {

/// With fmt's own join, GCC warns of an overflow that cannot happen.
[[gnu::noinline]] std::string joined(const auto& values, const char* separator) {
  std::string all;
  const char* before = "";
  for (const auto& value : values) {
    all += fmt::format("{}{}", std::exchange(before, separator), value);
  }
  return all;
}

/// Gives text such as "(1, 2.5)", for messages.
template <Arithmetic T, int N>
std::string text(const Vec<T, N>& v) {
  return fmt::format("({})", joined(v, ", "));
}

}  // namespace vlbm::detail
