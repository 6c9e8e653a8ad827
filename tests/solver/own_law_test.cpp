// A law, a sensor, a tagger and a boundary, each with no more than its concept asks for.
#include <algorithm>
#include <cmath>
#include <filesystem>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;

/// du/dt + d(u^2 / 2)/dx + d(u^2 / 2)/dy = 0, for u above 0.
struct Burgers {
  using Real = double;
  static constexpr int dimension = 2;
  static constexpr int components = 1;

  template <Number T>
  Vec<T, 1> flux(const Vec<T, 1>& w, int /*axis*/) const {
    return {0.5 * w[0] * w[0]};
  }
  template <Number T>
  T wave_speed(const Vec<T, 1>& w) const {
    return w[0];
  }
  template <Number T>
  Vec<T, 1> positives(const Vec<T, 1>& w) const {
    return w;
  }
  template <Number T>
  Vec<T, 1> mirror(const Vec<T, 1>& w, int /*axis*/) const {
    return w;
  }
};

/// Gives one beta where the state is above a threshold and another elsewhere.
struct ThresholdSensor {
  double threshold;
  double beta_below;
  double beta_above;

  template <Stencil Cells>
  auto indicator(const Burgers& /*law*/, const Cells& cells) const {
    return cells();
  }
  template <Stencil Cells>
  auto beta(const Cells& values) const {
    return select(values()[0] > threshold, beta_above, beta_below);
  }
};

struct FallTagger {
  double tolerance = 0.05;
  int order = 1;

  template <Stencil Cells>
  auto indicator(const Burgers& /*law*/, const Cells& cells) const {
    return cells(0, -1)[0] - cells(0, 1)[0];
  }
};

/// A band along a diagonal of the periodic square. In s = x + y, a jump from a to b moves at a + b:
/// the band's front is a shock, and its back a fan.
struct BurgersBand {
  double low;

  [[nodiscard]] double exact(Point<2> x, double time) const {
    const double s = std::fmod(x[0] + x[1] + 0.01, 1.0);
    return s > 0.4 + (1 + low) * time ? low : std::clamp(s / (2 * time), low, 1.0);
  }

  [[nodiscard]] Setup<Burgers> setup(int cells, int levels) const {
    return {.domain = {.cells = {cells, cells}},
            .boundaries = Periodic{},
            .initial = [*this](Point<2> x) { return State<Burgers>{exact(x, 0)}; },
            .refinement = {.levels = levels},
            .threads = 1};
  }

  [[nodiscard]] double error(const Solver<Burgers>& solver) const {
    double sum = 0;
    solver.for_each_cell([&](const Cell<Burgers>& cell) {
      sum += std::abs(cell.state[0] - exact(cell.centre, solver.time())) * cell.width * cell.width;
    });
    return sum;
  }
};

Solver<Burgers> advanced(const Setup<Burgers>& setup, double end) {
  Solver solver(setup);
  solver.advance_to(end);
  return solver;
}

}  // namespace

TEST_CASE("a user's law gets refinement that pays, and conserves", "[slow]") {
  const BurgersBand band{0.2};
  Solver adaptive(band.setup(128, 3));
  const double start = adaptive.totals()[0];
  adaptive.advance_to(0.2);
  CHECK(adaptive.totals()[0] == Approx(start).epsilon(1e-14));
  // Three diagonal lines are tagged, and the default buffer of 11 cells makes them two thirds of
  // all.
  CHECK(adaptive.cell_counts()[2] < 512 * 512 * 3 / 4);
  auto often = band.setup(128, 3);
  often.refinement.interval = 4;
  CHECK(advanced(often, 0.2).cell_counts()[2] < 512 * 512 / 2);
  CHECK(band.error(adaptive) < band.error(advanced(band.setup(128, 1), 0.2)) / 3);
  CHECK(band.error(adaptive) < 1.2 * band.error(advanced(band.setup(512, 1), 0.2)));
}

TEST_CASE("the limiter guards a user's positives") {
  auto setup = BurgersBand{1e-9}.setup(32, 2);
  setup.relaxation = ThresholdSensor{0, 1, 1};  // with no damping, the shock rings far below 0
  double least = 1;
  advanced(setup, 0.2).for_each_cell([&](const Cell<Burgers>& cell) {
    least = std::min(least, cell.state[0]);
  });
  CHECK(least > 0);

  setup.initial = State<Burgers>{-1};
  CHECK_THROWS_WITH(Solver(setup), ContainsSubstring("not positive"));
}

TEST_CASE("a user's sensor chooses beta") {
  auto setup = BurgersBand{0.2}.setup(16, 1);
  const auto error_with = [&](const ThresholdSensor& sensor) {
    setup.relaxation = sensor;
    return BurgersBand{0.2}.error(advanced(setup, 0.1));
  };
  const double sharp = error_with({2, 0.8, 0.5});
  CHECK(error_with({0, 0.5, 0.8}) == sharp);
  CHECK(error_with({0, 0.8, 0.5}) > 1.2 * sharp);
}

TEST_CASE("a user's tagger chooses the mesh") {
  auto setup = BurgersBand{0.2}.setup(64, 2);
  setup.refinement.tagger = FallTagger{};
  setup.refinement.interval = 2;
  setup.refinement.tile = {1, 1};
  const auto solver = advanced(setup, 0.2);
  CHECK(solver.sample({0.32, 0.31}).level == 1);  // the shock
  CHECK(solver.sample({0.2, 0.19}).level == 0);   // where it started, and the fan's head is now
}

TEST_CASE("a user's boundary sees the state inside") {
  // Whatever is inside, the inflow is 1 more, up to 3.
  auto setup = BurgersBand{}.setup(16, 2);
  setup.initial = State<Burgers>{1};
  setup.boundaries.lower[0] = [](Point<2> /*x*/, double /*time*/, State<Burgers> inside) {
    return State<Burgers>{std::min(inside[0] + 1, 3.0)};
  };
  setup.boundaries.upper[0] = Outflow{};
  CHECK(advanced(setup, 2).sample({0.5, 0.5}).state[0] == Approx(3).epsilon(1e-3));
}

TEST_CASE("a user's law and policies give the same bits on other blocks and threads") {
  auto setup = BurgersBand{0.2}.setup(32, 3);
  setup.relaxation = ThresholdSensor{0.5, 0.7, 0.9};
  setup.refinement.tagger = FallTagger{};
  const auto whole = advanced(setup, 0.1);
  setup.block_edge = 10;
  setup.threads = test::several_threads;
  CHECK(test::same_bits(whole, advanced(setup, 0.1)));
}
