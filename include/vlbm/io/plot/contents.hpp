// A run as the plot formats see it: whole levels of named variables, with no law in sight.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "vlbm/io/plot/boxes.hpp"
#include "vlbm/io/variables.hpp"
#include "vlbm/solver/snapshot/snapshot.hpp"

namespace vlbm::detail {

/// A cell travels as a record: its state, then the share of it that is fluid. Both are means over
/// the whole cell, with zero in solids.
template <int D>
struct Plot {
  const Team& team;
  const Domain<D>& domain;
  const Grid<D>& grid;
  const Layout<D>& layout;
  std::vector<PlotLevel<D>> levels;
  double time;
  std::int64_t steps;
  int record_length;
  std::vector<std::string> names{};

  /// The records of some leaves in one of this rank's blocks, with x fastest.
  std::function<void(int level, int block, const Box<D>&, double* records)> read{};
  /// The variables of a box from its records, one whole variable after another.
  std::function<void(int level, const Box<D>&, const double* records, double* values)> evaluate{};

  [[nodiscard]] int depth() const { return static_cast<int>(levels.size()); }
  [[nodiscard]] Geometry<D> geometry(int level) const { return {domain, power(grid.ratio, level)}; }
};

/// Variables are those of the fluid's mean state, and zero in solids. `values` starts as zeros.
template <ConservationLaw Law, int D>
void evaluate_fields(const DerivedFields<Law>& fields, bool with_fluid_share, int level,
                     const Geometry<D>& geometry, const Box<D>& box, const double* record,
                     double* values) {
  const std::size_t cells = box.size();
  for_each_index(box, [&](const Index<D>& index) {
    if (const double fluid = record[Law::components]; fluid > 0) {
      Cell<Law> cell{level, geometry.centre(index), geometry.width, {}};
      for (int k = 0; k < Law::components; ++k) {
        cell.state[k] = static_cast<typename Law::Real>(record[k] / fluid);
      }
      for (std::size_t k = 0; k < fields.size(); ++k) {
        values[k * cells] = fields[k].value(cell);
      }
      if (with_fluid_share) {
        values[fields.size() * cells] = fluid;
      }
    }
    record += Law::components + 1;
    ++values;
  });
}

/// The run must outlive the plot, and stand still meanwhile.
template <ConservationLaw Law, int D = Law::dimension>
Plot<D> plot_of(const Snapshot<Law>& run, const DerivedFields<Law>& users) {
  Plot<D> plot{run.team(),
               run.domain(),
               run.grid(),
               run.layout(),
               plot_levels(run.grid(), run.refined_cells(), run.team().ranks()),
               run.clock().time,
               run.clock().steps,
               Law::components + 1};
  const DerivedFields<Law> fields = plot_fields(run.law(), users);
  plot.names = names_of(fields);
  const bool has_solids = !run.grid().solid.back().empty();
  if (has_solids) {
    plot.names.emplace_back("vfrac");  // AMReX's name for the fluid's share of a cell
    validate_names(plot.names);
  }
  plot.read = [run](int level, int block, const Box<D>& box, double* records) {
    for (const State<Law>& w : run.states(level, block, box)) {
      records = std::copy(w.begin(), w.end(), records);
      *records++ = 1;
    }
  };
  plot.evaluate = [run, fields, has_solids](int level, const Box<D>& box, const double* records,
                                            double* values) {
    evaluate_fields(fields, has_solids, level, run.geometry(level), box, records, values);
  };
  return plot;
}

}  // namespace vlbm::detail
