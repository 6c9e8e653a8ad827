// Sedov's blast: energy 1 is set free at the origin, in a cold gas of density 1.
#include <algorithm>
#include <cmath>
#include <utility>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

/// The exact density peaks at the shock. A smeared one starts to rise some cells further out.
struct Radii {
  double peak = NAN;   ///< of the parabola through the densest cell and its neighbours
  double front = NAN;  ///< where the density, coming from outside, is half way to its peak
};

template <int D>
Radii shock_radii(const examples::AnySolver<vlbm::Euler<D>>& solver, vlbm::Point<D> outside) {
  const auto radius = [](const auto& cell) { return norm(cell.centre); };
  const auto density = [](const auto& cell) { return cell.state[0]; };
  auto cells = solver.sample_line(outside, {}, 4096);
  const auto same = [](const auto& a, const auto& b) { return a.centre == b.centre; };
  cells.erase(std::unique(cells.begin(), cells.end(), same), cells.end());
  const auto top = std::ranges::max_element(cells, {}, density);
  const double half_way = (1 + density(*top)) / 2;
  if (density(cells.front()) >= half_way || top + 1 == cells.end()) {
    return {};  // the shock has left the domain, or not yet formed
  }
  const auto slope_at = [&](auto out) {
    return std::pair{(radius(out[0]) + radius(out[1])) / 2,
                     (density(out[0]) - density(out[1])) / (radius(out[0]) - radius(out[1]))};
  };
  const auto [outer, falling] = slope_at(top - 1);
  const auto [inner, rising] = slope_at(top);
  const auto in =
      std::ranges::find_if(cells, [&](auto& cell) { return density(cell) >= half_way; });
  return {std::lerp(inner, outer, rising / (rising - falling)),
          radius(*in) + (half_way - density(*in)) / slope_at(in - 1).second};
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
    const Radii axis = shock_radii<D>(solver, {reach});
    const Radii diagonal = shock_radii<D>(solver, Point::filled(reach));
    summary.add("axis_radius", axis.peak);
    summary.add("diagonal_radius", diagonal.peak);
    summary.add("axis_front", axis.front);
    summary.add("diagonal_front", diagonal.front);
  };
  // The heated cells must be on the finest level, in a run that is not adaptive too.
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
  command_line.add("--dimension", dimension, {2, 3}, "2 is a cylinder, on 128 cells to t = 0.1");
  examples::Options options =
      command_line.parse({.cells = 16, .levels = 3, .adaptive = true, .end = 0.01});
  if (dimension == 3) {
    run_blast<3>(options);
  } else {
    options.end = command_line.given("--end") ? options.end : 0.1;
    options.cells = command_line.given("--cells") ? options.cells : 128;
    run_blast<2>(options);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Sedov's point blast", sedov);
}
