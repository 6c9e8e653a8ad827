// Keeps code that few programs call out of the compile of the others.
#pragma once

#include <concepts>

namespace vlbm::detail {

/// After `template <Lazy = void>`, a function instantiates what it calls only if it is called.
template <class T>
concept Lazy = std::same_as<T, void>;

}  // namespace vlbm::detail
