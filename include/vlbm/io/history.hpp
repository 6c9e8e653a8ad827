// An observer that keeps a table of a run's totals, the loads on its bodies, and its cell counts.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "vlbm/io/files/step_table.hpp"
#include "vlbm/io/variables.hpp"
#include "vlbm/solver/measuring/loads.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {

/// Adds a row at each step that is a multiple of `interval`. Of a table that is there already, it
/// keeps the rows of earlier steps, so a restarted run leaves the same table as an unbroken one.
class History {
 public:
  explicit History(std::filesystem::path path, int interval = 1)
      : table_(std::move(path), interval) {}

  template <ConservationLaw Law, int Ratio>
  void operator()(const Hierarchy<Law, Ratio>& levels) {
    if (!table_.is_due(levels.steps())) {
      return;
    }
    std::vector<std::string> names = detail::names_of(detail::component_fields(levels.law()));
    const auto totals = levels.totals();
    std::vector<double> values(totals.begin(), totals.end());
    add_loads(loads(levels), names, values);
    const std::vector<std::int64_t> counts = levels.cell_counts();
    for (std::size_t level = 0; level < counts.size(); ++level) {
      names.push_back(fmt::format("cells_{}", level));
    }
    table_.add_row(detail::snapshot_of(levels).team(), levels.steps(), levels.time(), names,
                   detail::joined(values, ",") + ',' + detail::joined(counts, ","));
  }

 private:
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

  detail::StepTable table_;
};

}  // namespace vlbm
