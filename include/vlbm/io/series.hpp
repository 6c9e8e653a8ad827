// The .series file, from which ParaView loads several files as one sequence in time.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "vlbm/core/language/lazy.hpp"
#include "vlbm/io/files/numbers.hpp"
#include "vlbm/io/files/publish.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {
namespace detail {

inline constexpr std::string_view series_signature = R"({"file-series-version": "1.0", "files": [)";

template <Lazy = void>
std::string json_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const bool special = letter == '"' || letter == '\\' || static_cast<unsigned char>(letter) < 32;
    escaped += special ? fmt::format("\\u{:04x}", int{letter}) : std::string(1, letter);
  }
  return escaped;
}

/// Keeps those entries of `old` that are earlier and name another file, and adds one.
template <Lazy = void>
std::string extended_series(std::string_view old, const std::string& name, double time) {
  constexpr std::string_view opening = R"(  {"time": )";
  const std::string ending = fmt::format(R"(, "name": "{}"}})", json_escaped(name));
  std::string text = fmt::format("{}\n", series_signature);
  for (std::string_view line : whole_lines(old)) {
    line.remove_suffix(line.ends_with(',') ? 1 : 0);
    if (line.starts_with(opening) && !line.ends_with(ending)) {
      const auto then = number_in(line.substr(opening.size(), line.find(',') - opening.size()));
      text += then && *then < time ? fmt::format("{},\n", line) : "";
    }
  }
  return fmt::format("{}{}{}{}\n]}}\n", text, opening, time, ending);
}

/// This is collective.
template <Lazy = void>
void extend_series(const Team& team, const Path& series, const Path& file, double time) {
  const std::string written = series.string();
  const std::string ending = fmt::format("{}.series", file.extension().string());
  require(written.ends_with(ending),
          "the series is \"{}\", but ParaView picks its reader by the ending: end it in {}",
          written, ending);
  publish_text(team, series, series_signature, [&] {
    const Path name = std::filesystem::relative(std::filesystem::absolute(file),
                                                std::filesystem::absolute(series).parent_path());
    return extended_series(text_if_any(series), name.generic_string(), time);
  });
}

}  // namespace detail

/// Lists a file of write_vtk under the run's time in `series`, which is some name.vthb.series.
/// Entries of that time or later go, so a restart carries on the list and a new run renews it.
template <ConservationLaw Law, int Ratio>
[[gnu::noinline]] void add_to_series(const Hierarchy<Law, Ratio>& levels,
                                     const std::filesystem::path& series,
                                     const std::filesystem::path& file) {
  detail::extend_series(detail::snapshot_of(levels).team(), series, file, levels.time());
}

}  // namespace vlbm
