// Sedov's blast: energy 1 is set free at the origin, in a cold gas of density 1.
#include <algorithm>
#include <cmath>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

/// Where the density, coming from outside, first gets half way to its peak.
template <int D>
double shock_radius(const examples::AnySolver<vlbm::Euler<D>>& solver, vlbm::Point<D> outside) {
  const auto cells = solver.sample_line(outside, {}, 4096);
  const auto density = [](const auto& cell) { return cell.state[0]; };
  const double half_way = (1 + density(std::ranges::max(cells, {}, density))) / 2;
  const auto in = std::ranges::find_if(cells, [&](auto& cell) { return density(cell) > half_way; });
  if (in == cells.begin() || in == cells.end()) {
    return NAN;  // the shock has left the domain, or not yet formed
  }
  const auto out = in - 1;
  return std::lerp(norm(out->centre), norm(in->centre),
                   (half_way - density(*out)) / (density(*in) - density(*out)));
}

template <int D>
void run_blast(const examples::Options& options) {
  using Law = vlbm::Euler<D>;
  using Point = vlbm::Point<D>;
  static constexpr double reach = D == 3 ? 0.25 : 0.5;
  const double width = examples::finest_width(2 * reach / options.cells, options);

  // The energy goes into whole cells of the finest level, which are counted so that it is
  // exactly 1.
  const double heated_radius = std::min(2.5 * width, reach);
  const auto is_heated = [=](Point x) { return norm(x) < heated_radius; };
  const double offset = std::llround(2 * reach / width) % 2 == 0 ? 0.5 : 0;
  double heated_volume = 0;
  vlbm::for_each_index<D>({vlbm::Index<D>::filled(-3), vlbm::Index<D>::filled(3)}, [&](auto cell) {
    Point centre{};
    for (int axis = 0; axis < D; ++axis) {
      centre[axis] = (cell[axis] + offset) * width;
    }
    heated_volume += is_heated(centre) ? std::pow(width, D) : 0;
  });
  const auto initial = [=](Point x) {
    vlbm::State<Law> w = Law{}.conserved({1, {}, 1e-5});
    w[Law::energy] += is_heated(x) ? 1 / heated_volume : 0;
    return w;
  };

  const auto report = [](const examples::AnySolver<Law>& solver, examples::Summary& summary) {
    // The constants of the similarity solution for gamma = 1.4.
    constexpr double at_unit_time = D == 3 ? 1.03278 : 1.00403;
    summary.add("exact_radius", at_unit_time * std::pow(solver.time(), 2.0 / (D + 2)));
    summary.add("axis_radius", shock_radius<D>(solver, {reach}));
    summary.add("diagonal_radius", shock_radius<D>(solver, Point::filled(reach)));
  };
  // No tagger sees what is smaller than a base cell, so a region keeps the heated cells fine.
  const Point core = Point::filled(heated_radius);
  examples::run<Law>({.setup = {.domain = {Point::filled(-reach), Point::filled(reach),
                                           vlbm::Index<D>::filled(options.cells)},
                                .initial = initial},
                      .kept_regions = {{examples::finest_level, -core, core}},
                      .report = report},
                     options);
}

void sedov(examples::CommandLine& command_line) {
  int dimension = 3;
  command_line.add("--dimension", dimension, {2, 3}, "2 for a cylindrical blast, to t = 0.1");
  examples::Options options =
      command_line.parse({.cells = 32, .levels = 3, .adaptive = true, .end = 0.01});
  if (dimension == 3) {
    run_blast<3>(options);
  } else {
    options.end = command_line.given("--end") ? options.end : 0.1;
    run_blast<2>(options);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Sedov's point blast", sedov);
}
