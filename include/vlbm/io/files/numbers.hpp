// Numbers in text, whatever the host's locale.
#pragma once

#include <charconv>
#include <locale>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

#include "vlbm/core/language/lazy.hpp"

namespace vlbm::detail {

/// Gives the number in a word, or nothing unless all of the word is one.
template <Lazy = void>
std::optional<double> number_in(std::string_view word) {
  word.remove_prefix(word.starts_with('+') ? 1 : 0);
  double value = 0;
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const bool whole = error == std::errc{} && end == word.data() + word.size();
#else  // libc++ before 20
  std::istringstream stream{std::string(word)};
  stream.imbue(std::locale::classic());
  const bool whole = stream >> value && stream.eof();
#endif
  return whole ? std::optional(value) : std::nullopt;
}

}  // namespace vlbm::detail
