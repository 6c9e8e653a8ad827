// The library's way to what a public class holds. Users have none, so that it is free to change.
#pragma once

#include <concepts>
#include <utility>

#include "vlbm/core/language/compiler.hpp"

namespace vlbm::detail {

/// A class that befriends this keeps its workings in a private `inner_`.
struct Inner {
  VLBM_INLINE static auto& of(auto& outer) { return outer.inner_; }

  /// Calls a private constructor.
  template <std::movable Outer>
  static Outer make(auto&&... arguments) {
    return Outer(std::forward<decltype(arguments)>(arguments)...);
  }
};

VLBM_INLINE const auto& inner_of(const auto& outer) { return Inner::of(outer); }

}  // namespace vlbm::detail
