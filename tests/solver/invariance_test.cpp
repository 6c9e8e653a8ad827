// Runs that must agree: however they are stored, shifted, refined or measured.
#include <cmath>
#include <cstddef>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"
#include "support/symmetry.hpp"

namespace {

using namespace vlbm;
using test::Blast;
using test::run_to;

template <int D>
constexpr int few_cells = D == 1   ? 64
                          : D == 2 ? 16
                                   : 8;

/// The default sensor and tagger, or the paper's.
template <int D>
Setup<Euler<D>> with_policies(Setup<Euler<D>> setup, bool paper) {
  if (paper) {
    setup.relaxation = FluxSensor{};
    setup.refinement.tagger = FluxTagger{0.2};
  }
  return setup;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("Threads and block sizes change no bit", "[invariance]",
                       ((int D, int R), D, R), (1, 2), (2, 2), (2, 3), (3, 2)) {
  const bool paper = GENERATE(false, true);
  auto setup = test::tightly_refined(Blast<D>{}.setup(few_cells<D> + 1, D * R < 6 ? 3 : 2));
  setup = with_policies(setup, paper);
  setup.boundaries.lower[0] = Outflow{};
  const auto reference = run_to<R>(setup, 0.1);
  for (const int edge : {0, R, 7, 16}) {
    CAPTURE(paper, edge);
    setup.block_edge = edge;
    setup.threads = edge == R ? 1 : test::several_threads;
    const auto solver = run_to<R>(setup, 0.1);
    CHECK(test::same_bits(solver, reference));
    CHECK(solver.totals() == reference.totals());
    CHECK(solver.net_inflow() == reference.net_inflow());
  }
}

TEST_CASE("Neither the order of regions nor how they are cut changes a bit", "[invariance]") {
  auto setup = Blast<2>{}.setup(16, 2);
  setup.refinement.adaptive = false;
  setup.refinement.regions = {{1, {0.25, 0.25}, {0.75, 0.5}}, {1, {0.25, 0.5}, {0.5, 0.75}}};
  const auto reference = run_to(setup, 0.1);
  setup.refinement.regions = {{1, {0.375, 0.25}, {0.75, 0.5}}, {1, {0.25, 0.25}, {0.5, 0.75}}};
  CHECK(test::same_bits(run_to(setup, 0.1), reference));
}

TEMPLATE_TEST_CASE_SIG("A set-up shifted onto a periodic seam gives the shifted result",
                       "[invariance]", ((int D), D), 1, 2, 3) {
  const bool paper = GENERATE(false, true);
  const bool adaptive = GENERATE(false, true);
  const int axes_shifted = GENERATE(1, D);
  CAPTURE(paper, adaptive, axes_shifted);
  const auto moved = [](Point<D> x, const Point<D>& shift) {
    for (int axis = 0; axis < D; ++axis) {
      x[axis] = std::fmod(x[axis] + shift[axis] + 1, 1);
    }
    return x;
  };
  const auto run = [&](const Point<D>& shift) {
    auto setup = test::tightly_refined(Blast<D>{}.setup(few_cells<D>, D == 3 ? 2 : 3));
    setup.boundaries = Periodic{};
    setup.initial = [&](const Point<D>& x) { return Blast<D>{}(moved(x, -shift)); };
    setup.refinement.adaptive = adaptive;
    setup.refinement.regions = {{setup.refinement.levels - 1, Point<D>::filled(0.375) + shift,
                                 Point<D>::filled(0.5) + shift}};
    return test::leaves(run_to(with_policies(setup, paper), 0.1));
  };
  Point<D> shift{};
  for (int axis = 0; axis < axes_shifted; ++axis) {
    shift[axis] = -0.375;
  }
  const auto expected =
      test::mapped(run({}), [&](auto& cell) { cell.centre = moved(cell.centre, shift); });
  CHECK(test::same_bits(run(shift), expected));
}

TEMPLATE_TEST_CASE_SIG("A symmetric blast mirrors bit for bit, mesh and all", "[invariance]",
                       ((int D, int R), D, R), (1, 2), (2, 2), (2, 3), (2, 4), (3, 2)) {
  const bool paper = GENERATE(false, true);
  const int cells = few_cells<D> + GENERATE(1, 2);
  CAPTURE(paper, cells);
  auto setup = test::tightly_refined(Blast<D>{.centre = {}}.setup(cells, D * R < 6 ? 3 : 2));
  setup.domain.lower = Point<D>::filled(-0.5);
  setup.domain.upper = Point<D>::filled(0.5);
  setup.refinement.tile = Index<D>::filled(2);
  const auto leaves = test::leaves(run_to<R>(with_policies(setup, paper), 0.15));
  for (int axis = 0; axis < D; ++axis) {
    CHECK(test::same_bits(leaves, test::mirrored(leaves, axis)));
  }
}

TEMPLATE_TEST_CASE_SIG("Half a domain with a symmetry wall equals the whole", "[invariance]",
                       ((int D), D), 1, 2, 3) {
  const bool paper = GENERATE(false, true);
  CAPTURE(paper);
  auto setup = test::tightly_refined(
      Blast<D>{.centre = {}, .radius = 0.3}.setup(few_cells<D>, D == 3 ? 2 : 3));
  setup = with_policies(setup, paper);
  const auto half = test::leaves(run_to(setup, 0.15));
  setup.domain.lower[D - 1] = -1;
  setup.domain.cells[D - 1] *= 2;
  auto whole = test::leaves(run_to(setup, 0.15));
  std::erase_if(whole, [](const auto& cell) { return cell.centre[D - 1] < 0; });
  CHECK(test::same_bits(half, whole));
}

TEMPLATE_TEST_CASE_SIG("Everything refined equals the uniform fine run at the same link speed",
                       "[invariance]", ((int D, int R), D, R), (1, 2), (1, 3), (2, 2), (2, 4),
                       (3, 2)) {
  const double step = 1.0 / (16 * few_cells<D>);
  auto refined = Blast<D>{}.setup(few_cells<D>, 2);
  refined.refinement.regions = {{1, {}, Point<D>::filled(1)}};
  refined.max_time_step = step;
  auto uniform = Blast<D>{}.setup(R * few_cells<D>, 1);
  uniform.max_time_step = step / R;
  Solver<Euler<D>, R> coarse_steps(refined);
  Solver<Euler<D>, R> fine_steps(uniform);
  test::take_steps(coarse_steps, 6);
  test::take_steps(fine_steps, 6 * R);
  REQUIRE(coarse_steps.link_speed() == fine_steps.link_speed());
  CHECK(
      test::same_bits(test::mapped(test::leaves(coarse_steps), [](auto& cell) { cell.level = 0; }),
                      test::leaves(fine_steps)));
}

TEMPLATE_TEST_CASE_SIG("With a ratio of 1 and a fixed beta, levels change nothing", "[invariance]",
                       ((int D), D), 1, 2, 3) {
  const auto run = [](int levels) {
    auto setup = test::tightly_refined(Blast<D>{}.setup(2 * few_cells<D>, levels));
    setup.relaxation = 0.9;
    setup.max_time_step = 1.0 / (32 * few_cells<D>);
    const auto solver = run_to<1>(setup, 20 * setup.max_time_step);
    CHECK(solver.cell_counts().front() > 0);
    CHECK(solver.cell_counts().back() > 0);
    return test::mapped(test::leaves(solver), [](auto& cell) { cell.level = 0; });
  };
  CHECK(test::same_bits(run(3), run(1)));
}

TEST_CASE("Units change neither the mesh, the steps nor the answer", "[invariance]") {
  const bool paper = GENERATE(false, true);
  const auto run = [&](double length, double density, double speed) {
    auto setup = with_policies(Blast<2>{}.setup(16, 3), paper);
    setup.domain.upper = {length, length};
    setup.initial = [=](const Point<2>& x) {
      const Primitive<2> state = Blast<2>{}(x / length);
      return Primitive<2>{density * state.density, {}, density * speed * speed * state.pressure};
    };
    return run_to(setup, 0.1 * length / speed);
  };
  const auto reference = run(1, 1, 1);
  const auto [length, density, speed] =
      GENERATE(table<double, double, double>({{1, 1.2, 340},
                                              {100, 1.2e-3, 34000},
                                              {1e-20, 1e-20, 1e-20},
                                              {3e18, 1e-24, 1e6},
                                              {1e20, 1e20, 1e20}}));
  CAPTURE(paper, length, density, speed);
  const auto solver = run(length, density, speed);
  CHECK(solver.steps() == reference.steps());
  REQUIRE(solver.cell_counts() == reference.cell_counts());
  const auto cells = test::leaves(solver);
  const auto expected = test::leaves(reference);
  double error = 0;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    error = max(error, std::abs(cells[i].state[0] / density - expected[i].state[0]));
  }
  CHECK(error < 1e-10);
}

TEST_CASE("Two solvers stepped in turn are as if alone", "[invariance]") {
  auto flat = Blast<2>{}.setup(16, 3);
  auto solid = Blast<3>{}.setup(8, 2);
  flat.threads = solid.threads = test::several_threads;
  Solver first(flat);
  Solver second(solid);
  while (first.time() < 0.1 || second.time() < 0.1) {
    first.step_towards(0.1);
    second.step_towards(0.1);
  }
  CHECK(test::same_bits(first, run_to(flat, 0.1)));
  CHECK(test::same_bits(second, run_to(solid, 0.1)));
}
