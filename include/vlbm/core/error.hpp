// The exception that the library throws.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace vlbm {

/// Bad input, a step that cannot be made, or a file that cannot be used. The message names the
/// value, the limit and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

template <class T>
concept Formattable = fmt::is_formattable<T>::value;

[[noreturn, gnu::cold, gnu::noinline]] inline void throw_error(fmt::string_view message,
                                                               fmt::format_args values) {
  throw Error(fmt::vformat(message, values));
}

template <Formattable... Values>
[[noreturn, gnu::cold, gnu::noinline]] void fail(fmt::string_view message,
                                                 const Values&... values) {
  throw_error(message, fmt::make_format_args(values...));
}

/// State the condition that must hold, so that a NaN fails it.
template <Formattable... Values>
void require(bool holds, fmt::string_view message, const Values&... values) {
  if (!holds) {
    fail(message, values...);
  }
}

}  // namespace detail
}  // namespace vlbm
