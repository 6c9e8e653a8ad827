// The default collision damps what moves with the flow only at the speed of the flow.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;

/// The periodic unit box, with a fixed finer box whose edges cross the middle's surroundings.
template <FlowLaw Law>
Setup<Law> with_patch(int cells, int levels) {
  using Place = Point<Law::dimension>;
  auto setup = test::unit_setup<Law>(cells, levels);
  setup.boundaries = Periodic{};
  setup.refinement.adaptive = false;
  setup.refinement.regions.assign(levels - 1, {1, Place::filled(0.125), Place::filled(0.5)});
  return setup;
}

template <FlowLaw Law, int Ratio>
double largest_change(Solver<Law, Ratio> solver, double end) {
  const auto before = test::leaves(solver);
  solver.advance_to(end);
  const auto after = test::leaves(solver);
  double largest = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    largest = max(norm(after.at(i).state - before[i].state) / norm(before[i].state), largest);
  }
  return largest;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("A slip line at rest stays as it is", "[clean]", ((int D, int R), D, R),
                       (2, 2), (2, 3), (2, 4), (3, 2)) {
  auto setup = with_patch<Euler<D>>(D == 3 ? 8 : 16, GENERATE(1, 2));
  // One line runs through the finer level, and the other along its edge.
  setup.initial = [](const Point<D>& x) {
    return x[D - 1] > 0.25 && x[D - 1] < 0.5 ? Primitive<D>{3, {0.5}, 1}
                                             : Primitive<D>{1, {-0.5}, 1};
  };
  CHECK(largest_change(Solver<Euler<D>, R>(setup), 2) < 1e-12);
}

TEMPLATE_TEST_CASE_SIG("A heavy cloud at rest across a level's edge stays as it is", "[clean]",
                       ((int R), R), 2, 3, 4) {
  auto setup = with_patch<Euler<2>>(24, 2);
  setup.initial = [](const Point<2>& x) {
    return Primitive<2>{norm(x - Point<2>{0.45, 0.4}) < 0.2 ? 1000.0 : 1.0, {}, 1};
  };
  CHECK(largest_change(Solver<Euler<2>, R>(setup), 1) < 1e-12);
}

TEST_CASE("A scalar at rest stays as it is", "[clean]") {
  using Dyed = test::EulerWithScalars;
  auto setup = with_patch<Dyed>(24, GENERATE(1, 2));
  setup.initial = [](const Point<2>& x) {
    const double dye = norm(x - Point<2>{0.45, 0.4}) < 0.2 ? 1 : 0;
    return Dyed::Primitive{x[0] < 0.3 ? 4.0 : 1.0, {}, 1, {dye, x[0] * x[1]}};
  };
  CHECK(largest_change(Solver(setup), 2) < 1e-12);
}

TEST_CASE("Gresho's vortex keeps its energy, however slow it is", "[clean][slow]") {
  // These are 1.1 times the losses of a scalar prototype of the collision.
  const auto [mach, limit] = GENERATE(table<double, double>({{0.1, 0.0106}, {0.01, 0.0275}}));
  auto setup = with_patch<Euler<2>>(64, 1);
  setup.initial = [mach = mach](const Point<2>& x) {
    const Point<2> place = x - Point<2>{0.5, 0.5};
    const double r = norm(place);
    const double speed = std::clamp(std::min(5 * r, 2 - 5 * r), 0.0, 1.0);
    const double s = std::clamp(r, 0.2, 0.4);
    const double rise = r < 0.2 ? 12.5 * r * r : 12.5 * s * s + 4 * (1 - 5 * s + std::log(5 * s));
    return Primitive<2>{1, speed / r * Point<2>{-place[1], place[0]},
                        1 / (1.4 * mach * mach) + rise};
  };
  Solver solver(setup);
  const auto energy = [&] {
    return test::mean_over_leaves(solver, [&](const auto& cell) {
      return cell.state[0] * std::pow(norm(solver.law().velocity(cell.state)), 2);
    });
  };
  const double start = energy();
  solver.advance_to(0.4 * std::numbers::pi);
  CHECK(energy() < start);
  CHECK(energy() > (1 - limit) * start);
}

TEST_CASE("The link speed covers the sum of the axes' waves, or under BGK the fastest on each",
          "[clean]") {
  const bool bgk = GENERATE(false, true);
  auto setup = test::with_bgk(with_patch<Euler<3>>(4, 1), bgk);
  setup.initial = Primitive<3>{1.4, {5, -1, 0}, 1};
  Solver solver(setup);
  test::take_steps(solver, 3);
  CHECK(solver.link_speed() == Approx((bgk ? 3 * 6 : 6 + 2 + 1) / 0.9));
}
