// Files of a hierarchy that no solver owns.
#include "io/files.hpp"
#include "io/runs.hpp"
#include "support/catch.hpp"
#include "support/composed.hpp"

using namespace vlbm;

TEST_CASE("A hierarchy writes a solver's plots, and restarts bit for bit just before a regrid") {
  using Law = Euler<2>;
  const test::ScratchFolder folder;
  auto setup = test::drifting_blast<Law>(16, 3);
  if (GENERATE(false, true)) {
    setup.relaxation = CurvatureSensor{};
  }
  Hierarchy first(setup);
  take_step(first, 0.05, [&] { subcycle(first); });
  write_checkpoint(first, folder / "run.chk");

  Hierarchy<Law> levels = read_checkpoint(setup, folder / "run.chk");
  REQUIRE(levels.is_time_to_regrid());
  levels.regrid(levels.tag());
  REQUIRE(levels.cell_counts() != first.cell_counts());
  test::advance_to(levels, 0.05);
  const auto solver = test::run_to(setup, 0.05);
  CHECK(test::same_bits(levels, solver));

  write_plotfile(levels, folder / "plt_levels");
  write_plotfile(solver, folder / "plt_solver");
  CHECK(test::same_bytes(folder / "plt_levels", folder / "plt_solver"));
}
