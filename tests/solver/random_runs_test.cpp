// What must hold for any hierarchy, boundaries and admissible states, tried on seeded random ones.
#include <algorithm>
#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/nesting.hpp"
#include "support/random.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using test::Random;

/// Tags by the last digits of the density, so the mesh changes wildly at every regrid.
struct ErraticTagger {
  double tolerance;
  static constexpr int order = 0;

  template <ConservationLaw Law, Stencil Cells>
  auto indicator(const Law& /*law*/, const Cells& cells) const {
    return map_lanes(cells()[0], [](double density) {
      int exponent = 0;
      return std::pow(std::fmod(1e7 * std::frexp(density, &exponent), 1.0), 40);
    });
  }
};

template <int D>
Point<D> random_point(Random& random, const Domain<D>& domain) {
  Point<D> x{};
  for (int axis = 0; axis < D; ++axis) {
    x[axis] = random.uniform(domain.lower[axis], domain.upper[axis]);
  }
  return x;
}

/// As many levels, and then cells, as keep a fully refined mesh quick.
template <int D>
void draw_mesh(Random& random, int ratio, Setup<Euler<D>>& setup) {
  constexpr int finest_cells = D == 1 ? 500 : D == 2 ? 96 : 32;
  int levels = random.whole(1, 6);
  while (2 * detail::power(ratio, levels - 1) > finest_cells) {
    --levels;
  }
  const int most_cells =
      std::min(finest_cells / detail::power(ratio, levels - 1), 64 / (D * D) + 4);
  for (int axis = 0; axis < D; ++axis) {
    setup.domain.cells[axis] = random.whole(1, most_cells);
    setup.domain.lower[axis] = random.uniform(-1, 1);
    setup.domain.upper[axis] = setup.domain.lower[axis] + 0.1 * setup.domain.cells[axis];
  }
  setup.refinement.levels = levels;
}

template <int D>
void draw_refinement(Random& random, Setup<Euler<D>>& setup) {
  Refinement<Euler<D>>& refinement = setup.refinement;
  for (int count = refinement.levels > 1 ? random.whole(0, 2) : 0; count > 0; --count) {
    FixedRegion<D> region{random.whole(1, refinement.levels - 1),
                          random_point(random, setup.domain), setup.domain.upper};
    for (int axis = 0; axis < D; ++axis) {
      region.upper[axis] =
          std::min(region.upper[axis], region.lower[axis] + random.uniform(0, 0.3));
    }
    refinement.regions.push_back(region);
  }
  refinement.adaptive = !random.one_in(5);
  refinement.interval = random.whole(1, 3);
  refinement.buffer = random.among({0, 0, 0, 1, 2, 1000});
  for (int axis = 0; axis < D; ++axis) {
    refinement.tile[axis] = random.among({1, 1, 1, 2, 3, 5});
  }
  if (random.one_in(2)) {
    refinement.tagger = ErraticTagger{random.uniform(0.1, 0.9)};
  } else if (random.one_in(3)) {
    refinement.tagger = FluxTagger{random.uniform(0.01, 0.3)};
  }
}

/// Uniform states, each around a point of its own, and any mix of boundaries.
template <int D>
void draw_flow(Random& random, Setup<Euler<D>>& setup) {
  const double decades = random.among({0.3, 2.0, 5.0});
  const double mach = random.among({0.0, 2.0, 100.0});
  setup.law.gas.gamma = random.among({1.01, 1.4, 5.0 / 3, 3.0});
  std::vector<std::pair<Point<D>, Primitive<D>>> zones(random.whole(2, 5));
  for (auto& [centre, state] : zones) {
    centre = random_point(random, setup.domain);
    state = random.gas<D>(decades, mach);
  }
  setup.initial = [zones](const Point<D>& x) {
    const auto nearer = [&](const auto& a, const auto& b) {
      return norm(a.first - x) < norm(b.first - x);
    };
    return std::min_element(zones.begin(), zones.end(), nearer)->second;
  };
  for (int axis = 0; axis < D; ++axis) {
    const bool periodic = random.one_in(3);
    for (auto* side : {&setup.boundaries.lower[axis], &setup.boundaries.upper[axis]}) {
      *side = periodic ? Periodic{}
                       : random.among<Boundary<Euler<D>>>(
                             {Wall{}, Wall{}, Outflow{}, random.gas<D>(decades, mach)});
    }
  }
}

template <int D>
Setup<Euler<D>> random_setup(Random& random, int ratio) {
  Setup<Euler<D>> setup = test::unit_setup<Euler<D>>(1);
  draw_mesh(random, ratio, setup);
  draw_refinement(random, setup);
  draw_flow(random, setup);
  if (random.one_in(2)) {
    setup.relaxation =
        random.among<Relaxation<Euler<D>>>({FluxSensor{}, 1.0, random.uniform(0.3, 1)});
  }
  setup.courant = random.among({0.9, 0.9, 1.0, 0.4}) / D;
  return setup;
}

template <int D>
Vec<bool, D> periodic_axes(const Setup<Euler<D>>& setup) {
  Vec<bool, D> periodic{};
  for (int axis = 0; axis < D; ++axis) {
    periodic[axis] = detail::inner_of(setup.boundaries.lower[axis]).periodic;
  }
  return periodic;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("Random runs are positive, conservative, nested and the same however stored",
                       "[random]", ((int D, int R), D, R), (1, 1), (1, 2), (1, 3), (1, 4), (2, 1),
                       (2, 2), (2, 3), (2, 4), (3, 1), (3, 2), (3, 3), (3, 4)) {
  const int seed = GENERATE(range(0, D == 1 ? 100 : D == 2 ? 25 : 8));
  CAPTURE(seed);
  Random random(100 * seed + 10 * D + R);
  auto setup = random_setup<D>(random, R);
  Solver<Euler<D>, R> solver(setup);
  setup.block_edge = random.whole(std::max(R, D), 12);
  setup.threads = random.one_in(4) ? test::several_threads : 1;
  Solver<Euler<D>, R> in_small_blocks(setup);

  const auto start = solver.totals();
  const auto finest_cells = detail::power(R, setup.refinement.levels - 1) * setup.domain.cells;
  for (int step = 0; step < 6; ++step) {
    solver.step();
    in_small_blocks.step();
    REQUIRE(test::is_nested(test::leaf_boxes(solver), finest_cells, periodic_axes(setup)));
    REQUIRE(test::is_positive(solver));
  }
  CHECK(test::drift(solver, start) <= 1e-14);
  CHECK(test::same_bits(solver, in_small_blocks));
  CHECK(solver.totals() == in_small_blocks.totals());
  CHECK(solver.net_inflow() == in_small_blocks.net_inflow());
}
