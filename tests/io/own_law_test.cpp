#include <cmath>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "io/plotfile_reader.hpp"
#include "io/runs.hpp"
#include "support/catch.hpp"

namespace {

using namespace vlbm;
using namespace vlbm::test;
using Catch::Matchers::ContainsSubstring;

/// No more than the concept asks for, and in single precision.
struct Advection {
  using Real = float;
  static constexpr int dimension = 1;
  static constexpr int components = 1;
  float speed = 1;

  template <Number T>
  [[nodiscard]] Vec<T, 1> flux(const Vec<T, 1>& w, int /*axis*/) const {
    return T(speed) * w;
  }
  template <Number T>
  [[nodiscard]] T wave_speed(const Vec<T, 1>& /*w*/) const {
    return T(std::abs(speed));
  }
  template <Number T>
  [[nodiscard]] Vec<T, 1> positives(const Vec<T, 1>& w) const {
    return w;
  }
  template <Number T>
  [[nodiscard]] Vec<T, 1> mirror(const Vec<T, 1>& w, int /*axis*/) const {
    return w;
  }
};

TEST_CASE("A user's own law gets tables, plots and checkpoints") {
  Setup<Advection> setup{
      .domain = {.cells = {32}},
      .initial = [](const Point<1>& x) { return State<Advection>{x[0] < 0.4 ? 2.0F : 1.0F}; },
      .refinement = {.levels = 3, .interval = 2},
      .threads = 1};
  Solver<Advection> solver(setup);
  take_steps(solver, 3);
  const ScratchFolder folder;
  write_csv(solver, folder / "profile.csv");
  write_plotfile(solver, folder / "plt");
  write_checkpoint(solver, folder / "chk");
  CHECK(contents(folder / "profile.csv").starts_with("x,dx,w0\n0.015625,0.03125,2\n"));
  CHECK(Plotfile(folder / "plt").value(0, {31}, "w0") == Approx(1));

  Solver<Advection> restarted = read_checkpoint(setup, folder / "chk");
  take_steps(solver, 5);
  take_steps(restarted, 5);
  CHECK(same_bits(restarted, solver));

  setup.law.speed = -1;  // the same wave speed
  CHECK_THROWS_WITH(read_checkpoint(setup, folder / "chk"),
                    ContainsSubstring("another gas or law"));
  CHECK_THROWS_WITH(read_checkpoint(drifting_blast<Euler<1>>(32, 3), folder / "chk"),
                    ContainsSubstring("a float of 4 bytes, but the set-up's is a float of 8"));
}

}  // namespace
