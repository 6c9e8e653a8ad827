// A CSV file that grows by a row for some of a run's steps.
#pragma once

#include <charconv>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vlbm/core/text.hpp"
#include "vlbm/core/vector.hpp"
#include "vlbm/io/files/publish.hpp"

namespace vlbm::detail {

/// If the table is there already, its rows of earlier steps are kept. Columns may have been added
/// since, and get zeros there.
class StepTable {
 public:
  StepTable(std::filesystem::path path, int interval)
      : path_(std::move(path)), interval_(interval) {
    require(interval >= 1, "the table's interval is {}, but must be 1 step or more", interval);
  }

  [[nodiscard]] bool is_due(std::int64_t step) const { return step % interval_ == 0; }

  /// This is collective. `names` and `values` are those of the columns after the step and the time.
  /// Only a header asks for the names.
  void add_row(const Team& team, std::int64_t step, double time,
               FunctionRef<std::vector<std::string>()> names, std::string_view values) {
    if (step <= last_step_) {
      const std::string header = fmt::format("{}{}", signature, joined(names(), ","));
      publish_text(team, path_, signature,
                   [&] { return header + '\n' + rows_before(step, header, text_if_any(path_)); });
    }
    last_step_ = step;
    const std::string row = fmt::format("{},{},{}\n", step, time, values);
    on_first_rank(team, [&] {
      File file(path_, File::Mode::update);
      file.append(bytes_of(row));
      file.close();
    });
  }

 private:
  static constexpr std::string_view signature = "step,time,";

  [[nodiscard]] std::string rows_before(std::int64_t step, std::string_view header,
                                        std::string_view table) const {
    const std::vector<std::string_view> lines = whole_lines(table);
    const bool first_row_of_run = step <= interval_;
    if (lines.empty() || (first_row_of_run && header != lines[0])) {
      return "";
    }
    require(header.starts_with(lines[0]),
            "{} has the columns {}, but this run has {}: move it, or write to another path",
            path_.string(), lines[0], header);
    std::string zeros;
    for (const char letter : header.substr(lines[0].size())) {
      zeros += letter == ',' ? ",0" : "";
    }
    std::string rows;
    for (const std::string_view line : lines) {
      std::int64_t then = step;
      std::from_chars(line.data(), line.data() + line.size(), then);
      rows += then < step ? fmt::format("{}{}\n", line, zeros) : "";
    }
    return rows;
  }

  std::filesystem::path path_;
  int interval_;
  std::int64_t last_step_ = std::numeric_limits<std::int64_t>::max();
};

}  // namespace vlbm::detail
