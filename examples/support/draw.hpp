// Draws the leaves: profile.svg in 1-D, with its exact curves in exact.csv, and density.png
// otherwise.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "support/case.hpp"
#include "support/picture.hpp"
#include "support/profile_plot.hpp"

namespace examples {

/// Density, velocity and pressure for a gas, and the components for any other law.
template <vlbm::ConservationLaw Law>
std::vector<std::pair<std::string, double>> plotted_fields(const Law& law,
                                                           const vlbm::State<Law>& w) {
  if constexpr (requires { law.pressure(w) + law.velocity(w)[0]; }) {
    return {{"density", w[0]}, {"velocity", law.velocity(w)[0]}, {"pressure", law.pressure(w)}};
  } else {
    std::vector<std::pair<std::string, double>> fields;
    for (int k = 0; k < Law::components; ++k) {
      if constexpr (requires { law.component_name(k); }) {
        fields.emplace_back(law.component_name(k), w[k]);
      } else {
        fields.emplace_back(fmt::format("component {}", k), w[k]);
      }
    }
    return fields;
  }
}

template <vlbm::ConservationLaw Law>
void draw_profile(const AnySolver<Law>& solver, const Case<Law>& problem, const Options& options) {
  const auto& domain = problem.setup.domain;
  const Law law = solver.law();
  std::vector<Panel> panels;
  for (const auto& field : plotted_fields(law, vlbm::State<Law>::filled(1))) {
    panels.push_back({field.first});
  }
  const auto add_point = [&](Curve Panel::*curve, double x, const vlbm::State<Law>& w) {
    auto panel = panels.begin();
    for (const auto& field : plotted_fields(law, w)) {
      Curve& points = (*panel++).*curve;
      points.x.push_back(x);
      points.y.push_back(field.second);
    }
  };
  Panel levels{"level"};
  solver.for_each_cell([&](const vlbm::Cell<Law>& cell) {
    add_point(&Panel::computed, cell.centre[0], cell.state);
    levels.computed.x.push_back(cell.centre[0]);
    levels.computed.y.push_back(cell.level);
  });
  if (problem.exact) {
    constexpr int intervals = 2000;
    for (int i = 0; i <= intervals; ++i) {
      const auto x = domain.lower + i * (domain.upper - domain.lower) / intervals;
      add_point(&Panel::exact, x[0], problem.exact(x, solver.time()));
    }
    write_exact_table(options.output / "exact.csv", panels);
  }
  if (options.levels > 1) {
    panels.push_back(levels);
  }
  write_profile_plot(options.output / "profile.svg", fmt::format("t = {:.6g}", solver.time()),
                     panels);
}

/// In 3-D, in the plane through the middle of z.
template <vlbm::ConservationLaw Law>
void draw_plane(const AnySolver<Law>& solver, const Case<Law>& problem,
                const Quantity<Law>& quantity, const Options& options) {
  const auto& domain = problem.setup.domain;
  const auto in_plane = [](const auto& x) { return vlbm::Point<2>{x[0], x[1]}; };
  const double finest =
      finest_width((domain.upper[0] - domain.lower[0]) / domain.cells[0], options);
  Picture picture(in_plane(domain.lower), in_plane(domain.upper), finest);
  solver.for_each_cell([&](const vlbm::Cell<Law>& cell) {
    if constexpr (Law::dimension == 3) {
      const double slice = (domain.lower[2] + domain.upper[2]) / 2 + finest / 4;  // on no face
      if (std::abs(cell.centre[2] - slice) > cell.width / 2) {
        return;
      }
    }
    picture.paint(in_plane(cell.centre), cell.width, cell.level, quantity.value(cell));
  });
  picture.write_png(options.output / (quantity.name + ".png"));
}

}  // namespace examples
