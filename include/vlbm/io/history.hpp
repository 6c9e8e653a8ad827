// An observer that keeps a table of a run's totals, the loads on its bodies, and its cell counts.
#pragma once

#include <charconv>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vlbm/io/files/publish.hpp"
#include "vlbm/io/variables.hpp"
#include "vlbm/solver/loads.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {

/// Adds a row at each step that is a multiple of `interval`. Of a table that is there already, it
/// keeps the rows of earlier steps, so a restarted run leaves the same table as an unbroken one.
class History {
 public:
  explicit History(std::filesystem::path path, int interval = 1)
      : path_(std::move(path)), interval_(interval) {
    detail::require(interval >= 1, "the history's interval is {}, but must be 1 step or more",
                    interval);
  }

  template <ConservationLaw Law, int Ratio>
  void operator()(const Hierarchy<Law, Ratio>& levels) {
    if (levels.steps() % interval_ != 0) {
      return;
    }
    const detail::Team& team = detail::snapshot_of(levels).team();
    const std::vector<std::int64_t> counts = levels.cell_counts();
    std::vector<std::string> names = detail::names_of(detail::component_fields(levels.law()));
    const auto totals = levels.totals();
    std::vector<double> values(totals.begin(), totals.end());
    add_loads(loads(levels), names, values);
    if (levels.steps() <= last_step_) {
      rewind(team, levels.steps(), names, std::ssize(counts));
    }
    last_step_ = levels.steps();
    append(team, fmt::format("{},{},{},{}\n", levels.steps(), levels.time(),
                             detail::joined(values, ","), detail::joined(counts, ",")));
  }

 private:
  static constexpr std::string_view signature = "step,time,";

  template <int D>
  static void add_loads(const std::vector<Load<D>>& bodies, std::vector<std::string>& names,
                        std::vector<double>& values) {
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      const auto add = [&](std::string_view name, const auto& vector, int first_axis) {
        for (int axis = first_axis; axis < vector.size; ++axis) {
          names.push_back(fmt::format("body{}_{}_{}", body, "xyz"[axis], name));
          values.push_back(vector[axis]);
        }
      };
      add("force", bodies[body].force(), 0);
      add("viscous_force", bodies[body].viscous_force, 0);
      add("moment", bodies[body].moment(), D == 3 ? 0 : 2);
    }
  }

  void rewind(const detail::Team& team, std::int64_t step, const std::vector<std::string>& names,
              std::int64_t levels) const {
    std::string header = fmt::format("{}{}", signature, detail::joined(names, ","));
    for (int level = 0; level < levels; ++level) {
      header += fmt::format(",cells_{}", level);
    }
    detail::publish_text(team, path_, signature, [&] {
      return header + '\n' + rows_before(step, header, detail::text_if_any(path_));
    });
  }

  [[nodiscard]] std::string rows_before(std::int64_t step, std::string_view header,
                                        std::string_view table) const {
    const std::vector<std::string_view> lines = detail::whole_lines(table);
    const bool first_row_of_run = step <= interval_;
    if (lines.empty() || (first_row_of_run && header != lines[0])) {
      return "";
    }
    detail::require(header.starts_with(lines[0]),
                    "{} has the columns {}, but this run has {}: move it, or write to another path",
                    path_.string(), lines[0], header);
    std::string new_levels;
    for (const char letter : header.substr(lines[0].size())) {
      new_levels += letter == ',' ? ",0" : "";
    }
    std::string rows;
    for (const std::string_view line : lines) {
      std::int64_t then = step;
      std::from_chars(line.data(), line.data() + line.size(), then);
      rows += then < step ? fmt::format("{}{}\n", line, new_levels) : "";
    }
    return rows;
  }

  void append(const detail::Team& team, const std::string& row) const {
    detail::on_first_rank(team, [&] {
      detail::File file(path_, detail::File::Mode::update);
      file.append(detail::bytes_of(row));
      file.close();
    });
  }

  std::filesystem::path path_;
  int interval_;
  std::int64_t last_step_ = std::numeric_limits<std::int64_t>::max();
};

}  // namespace vlbm
