// What a host may count on: its code sees only admissible states, and its own settings stay.
#include <Eigen/Geometry>
#include <atomic>
#include <cfenv>
#include <cmath>
#include <numbers>
#include <vector>

#include "support/catch.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;

/// An ideal gas from a table over the logarithm of the energy for a unit mass. An argument that is
/// not admissible would be outside it.
class TabulatedGas {
 public:
  TabulatedGas() : heights_(2 * reach + 1) {
    for (int i = 0; i <= 2 * reach; ++i) {
      heights_[i] = 0.4 * std::exp2(i - reach);
    }
  }

  template <Number T>
  [[nodiscard]] T pressure(T density, T energy) const {
    return look_up(density) * look_up(energy / density) / 0.4;
  }
  template <Number T>
  [[nodiscard]] T internal_energy(T density, T pressure) const {
    return look_up(density) * look_up(pressure / density) / (0.4 * 0.4 * 0.4);
  }
  template <Number T>
  [[nodiscard]] T sound_speed_squared(T density, T pressure) const {
    return 3.5 * look_up(pressure / density);
  }

 private:
  static constexpr int reach = 100;

  template <Number T>
  [[nodiscard]] T look_up(T x) const {
    return map_lanes(x, [this](double value) {
      const int below = value > 0 && std::isfinite(value) ? std::ilogb(value) : -2 * reach;
      const double low = heights_.at(below + reach);
      return std::lerp(low, heights_.at(below + reach + 1), std::ldexp(value, -below) - 1);
    });
  }

  std::vector<double> heights_;
};

/// As a tagger or a sensor, counts the packs with a lane that is not admissible.
struct Inspector {
  std::atomic<int>* faults;
  double tolerance = 0.1;
  static constexpr int order = 1;

  template <ConservationLaw Law>
  [[nodiscard]] Pack<double> jump(const Law& law, const Stencil auto& cells) const {
    Pack<double> largest = 0;
    for_each_index<2>({{-1, -1}, {2, 2}}, [&](const Index<2>& step) {
      const auto positives = law.positives(cells(step));
      *faults += all(positives[0] > 0 && positives[1] > 0) ? 0 : 1;
      largest = max(largest, abs(cells(step)[0] / cells()[0] - 1));
    });
    return largest;
  }
};

struct InspectingTagger : Inspector {
  [[nodiscard]] auto indicator(const auto& law, const auto& cells) const {
    return jump(law, cells);
  }
};

struct InspectingSensor : Inspector {
  [[nodiscard]] auto indicator(const auto& law, const auto& cells) const {
    return Vec<Pack<double>, 1>{jump(law, cells)};
  }
  [[nodiscard]] Pack<double> beta(const auto& near) const {
    *faults += all(near()[0] >= 0 && near(0, 1)[0] >= 0 && near(1, -1)[0] >= 0) ? 0 : 1;
    return 0.7;
  }
};

/// A strong blast beside a disc, on blocks whose rows end within packs.
template <FlowLaw Law>
Setup<Law> with_gaps(Setup<Law> setup) {
  setup.domain.cells = {19, 19};
  setup.boundaries = {{Wall{}, Outflow{}}, {PressureOutlet{1}, Wall{}}};
  setup.initial = test::Blast<2>{{0.4, 0.3}, 0.2, {8, {}, 1000}};
  setup.obstacle = {[](Point<2> x) { return norm(x - Point<2>{0.7, 0.6}) < 0.15; }, 0};
  setup.refinement.levels = 3;
  setup.refinement.buffer = 0;
  setup.refinement.tile = {1, 1};
  setup.block_edge = 14;
  setup.threads = test::several_threads;
  return setup;
}

}  // namespace

TEST_CASE("A tabulated gas is asked only about admissible states", "[hosts]") {
  auto setup = with_gaps(Setup<Euler<2, TabulatedGas>>{});
  const auto tabulated = test::run_to(setup, 0.02);
  const auto ideal = test::run_to(with_gaps(test::unit_setup<Euler<2>>(1)), 0.02);
  CHECK(tabulated.sample({0.4, 0.3}).state[0] ==
        Approx(ideal.sample({0.4, 0.3}).state[0]).epsilon(0.01));

  setup.initial = State<Euler<2>>{1, 0, 0, GENERATE(-1.0, std::nan(""))};
  CHECK_THROWS_AS(Solver(setup), Error);
}

TEST_CASE("Taggers and sensors see only admissible states, in every lane", "[hosts]") {
  std::atomic<int> faults = 0;
  auto setup = with_gaps(test::unit_setup<Euler<2>>(1));
  setup.refinement.tagger = InspectingTagger{{&faults}};
  if (GENERATE(false, true)) {
    setup.relaxation = InspectingSensor{{&faults}};
  }
  CHECK(test::run_to(setup, 0.02).cell_counts().back() > 0);
  CHECK(faults == 0);
}

#ifdef __GLIBC__
TEST_CASE("A host that traps floating-point exceptions can run, and keeps its traps", "[hosts]") {
  constexpr int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
  auto setup = test::with_bgk(with_gaps(test::unit_setup<Euler<2>>(1)), GENERATE(false, true));
  setup.source = Gravity<2>{{0, -1}};
  const auto calm = test::run_to(setup, 0.01);

  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(traps);
  auto solver = test::run_to(setup, 0.01);
  const bool same = test::same_bits(solver, calm) && solver.totals() == calm.totals();
  solver.modify_cells([](Cell<Euler<2>>& cell) { cell.state *= 2; });
  solver.step();
  const int raised = std::fetestexcept(traps);
  CHECK(fedisableexcept(traps) == traps);
  CHECK(raised == 0);
  CHECK(same);
}
#endif

TEST_CASE("Points and states pass to and from Eigen", "[hosts]") {
  auto setup = test::unit_setup<Euler<2>>(4);
  setup.initial = [](const Eigen::Vector2d& x) {
    return Primitive<2>{1, from_eigen(Eigen::Rotation2Dd(std::numbers::pi / 2) * x), 1};
  };
  State<Euler<2>> w = Solver(setup).sample({0.4, 0.1}).state;
  const Eigen::Vector2d velocity = setup.law.velocity(w);
  CHECK(velocity.isApprox(Eigen::Vector2d(-0.125, 0.375)));
  as_eigen(w).segment<2>(1).setZero();
  w = 2 * as_eigen(w).reverse();
  CHECK(w == State<Euler<2>>{w[0], 0, 0, 2});
}
