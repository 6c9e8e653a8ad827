// A short run through the threads and every writer, for .ci/toolchains.py to build in several ways.
// It fails if the totals drift, or if other blocks and threads or a restart change a bit.
#include <cmath>
#include <cstdlib>
#include <vlbm/vlbm.hpp>

int main() {
  using Law = vlbm::Euler<2>;
  vlbm::Setup<Law> setup{
      .domain = {.cells = {22, 22}},
      .boundaries = vlbm::Wall{},
      .initial =
          [](vlbm::Point<2> x) {
            return Law::Primitive{1, {}, norm(x - vlbm::Point<2>{0.4, 0.3}) < 0.2 ? 10 : 0.1};
          },
      .refinement = {.levels = 3, .interval = 2, .buffer = 1},
      .threads = 1};
  vlbm::Solver<Law> whole(setup);
  const auto start = whole.totals();
  whole.advance_to(0.03);
  vlbm::write_checkpoint(whole, "chk");
  whole.advance_to(0.06);

  setup.block_edge = 10;
#ifdef _OPENMP
  setup.threads = 4;
#endif
  auto divided = vlbm::read_checkpoint(setup, "chk");
  divided.observe(vlbm::History("history.csv"));
  for (const char* frame : {"first.vthb", "second.vthb"}) {
    divided.step_towards(0.06);
    vlbm::write_vtk(divided, frame);
    vlbm::add_to_series(divided, "frames.vthb.series", frame);
  }
  divided.advance_to(0.06);
  vlbm::write_plotfile(divided, "plt");

  const double drift = norm(divided.totals() - start - divided.net_inflow());
  const bool same = divided.totals() == whole.totals();
  fmt::print("drift {}, same bits: {}\n", drift, same);
  return drift < 1e-14 && same ? EXIT_SUCCESS : EXIT_FAILURE;
}
