// A program written for 0.2.0, which must not change. It calls limited_collide on cells of its own,
// and steps a hierarchy with its own five operators and its own step control.
#include <cmath>
#include <cstdlib>
#include <vector>
#include <vlbm/vlbm.hpp>

namespace {

using Law = vlbm::Euler<1>;
using State = vlbm::State<Law>;

vlbm::Primitive<1> sod(vlbm::Point<1> x) {
  return x[0] < 0.5 ? vlbm::Primitive<1>{1, {0}, 1} : vlbm::Primitive<1>{0.125, {0}, 0.1};
}

constexpr double end = 0.15;

double error_at(double x, const State& w) {
  static const vlbm::ExactRiemann exact({}, sod({0}), sod({1}));
  return std::abs(w[0] - exact((x - 0.5) / end).density);
}

bool report(const char* name, double drift, double error, double limit) {
  fmt::print("{}: drift {}, error {}\n", name, drift, error);
  return drift < 1e-13 && error < limit;
}

bool limited_by_hand() {
  constexpr int cells = 100;
  constexpr int steps = 45;
  constexpr double link_speed = steps / (cells * end);
  const Law law;
  std::vector<State> w(cells);
  std::vector<vlbm::Vec<State, 1>> differences(cells);
  std::vector<vlbm::Populations<Law>> sent(cells);
  for (int i = 0; i < cells; ++i) {
    w[i] = law.conserved(sod({(i + 0.5) / cells}));
  }
  for (int step = 0; step < steps; ++step) {
    for (int i = 1; i + 1 < cells; ++i) {
      sent[i] = vlbm::limited_collide(law, w[i], {w[i - 1], w[i + 1]}, link_speed, differences[i],
                                      step == 0 ? INFINITY : link_speed);
    }
    for (int i = 2; i + 2 < cells; ++i) {
      const vlbm::Populations<Law> arrived{sent[i + 1][0], sent[i - 1][1]};
      w[i] += vlbm::state_of(arrived) - vlbm::state_of(sent[i]);
      differences[i] = {arrived[1] - arrived[0]};
    }
    differences[1] = differences[2];
    differences[cells - 2] = differences[cells - 3];
  }
  double mass = 0;
  double error = 0;
  for (int i = 0; i < cells; ++i) {
    mass += w[i][0] / cells;
    error += error_at((i + 0.5) / cells, w[i]) / cells;
  }
  return report("limited_collide", std::abs(mass - 0.5625), error, 0.01);
}

bool composed(bool bgk) {
  vlbm::Setup<Law> setup{.domain = {.cells = {100}},
                         .boundaries = vlbm::Wall{},
                         .initial = &sod,
                         .refinement = {.levels = 2, .interval = 1}};
  if (bgk) {
    setup.relaxation = 0.9;
  }
  setup.threads = 1;
  vlbm::Hierarchy<Law> levels(setup);
  const auto start = levels.totals();

  vlbm::Vec<int, 5> calls{};
  const vlbm::Relaxation<Law> collision = [&](const Law& law, const auto& f, double c, double old) {
    ++calls[0];
    return vlbm::collide(law, f, 0.75, c, old);
  };
  const auto reconstruction = [&](const Law& law, const State& g, const State& old,
                                  const auto& slopes) {
    ++calls[1];
    return vlbm::reconstruct<2>(law, g, old, slopes);
  };
  const auto reflux = [&](const auto& parts) {
    ++calls[2];
    return 0.5 * (parts({0}) + parts({1}));
  };
  const auto split = [&](const Law& law, const auto& parent, const auto& slopes) {
    ++calls[3];
    return vlbm::split<2>(law, parent, slopes);
  };
  const auto merge = [&](const auto& children) {
    ++calls[4];
    return vlbm::merge<1, 2>(children);
  };
  const auto collide = [&](int level) {
    bgk ? levels[level].collide_and_stream(collision) : levels[level].collide_and_stream();
  };

  // Each step is first tried at half again the length that the waves allow.
  int undone = 0;
  while (const auto allowed = levels.choose_step(end)) {
    const vlbm::TimeStep bold{.duration = 1.5 * allowed->duration, .undoable = true};
    for (const vlbm::TimeStep& step :
         {levels.time() + bold.duration < end ? bold : *allowed, *allowed}) {
      levels.begin_step(step);
      collide(0);
      levels.coupling(0).reconstruct(reconstruction);
      collide(1);
      collide(1);
      levels.coupling(0).reflux(reflux);
      if (!levels.end_step().outrun || step.duration == allowed->duration) {
        levels.accept_step();
        break;
      }
      levels.undo_step();
      ++undone;
    }
    levels.regrid(levels.tag(), split, merge);
  }

  double error = 0;
  levels.for_each_cell([&](const vlbm::Cell<Law>& cell) {
    error += cell.width * error_at(cell.centre[0], cell.state);
  });
  const bool all_used = undone > 0 && (calls[0] > 0) == bgk && calls[1] > 0 && calls[2] > 0 &&
                        calls[3] > 0 && calls[4] > 0;
  fmt::print("calls {}, undone steps {}\n", calls.elements, undone);
  return report(bgk ? "BGK" : "limited", norm(levels.totals() - start - levels.net_inflow()), error,
                bgk ? 0.02 : 0.005) &&
         all_used;
}

}  // namespace

int main() {
  return limited_by_hand() && composed(false) && composed(true) ? EXIT_SUCCESS : EXIT_FAILURE;
}
