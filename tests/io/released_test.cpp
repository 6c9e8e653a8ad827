// Checkpoints that earlier releases wrote open whole, and go on.
#include <string>

#include "io/released_runs.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"

using namespace vlbm;

TEST_CASE("A checkpoint of 0.2.0 balances its books when opened, and as it goes on") {
  const std::string name =
      GENERATE("body", "body_gravity", "body_axis", "body_axis_gravity", "bgk");
  CAPTURE(name);
  const auto setup = test::released_run(name);
  const auto start = Solver(setup).totals();
  auto solver = read_checkpoint(setup, VLBM_TEST_DATA_DIR "/release_0.2.0/" + name + ".chk");
  CHECK(solver.time() == test::released_time);
  CHECK(solver.cell_counts()[1] > 0);
  for (const auto& load : loads(solver)) {
    CHECK(load.force()[0] > 0);  // the blast has reached the ball
  }
  for (const double time : {test::released_time, 2 * test::released_time}) {
    solver.advance_to(time);
    const auto error = solver.totals() - start - solver.net_inflow() - solver.added_by_sources();
    CHECK(norm(error) < 1e-14 * norm(start));
    CHECK(test::is_positive(solver));
  }
}
