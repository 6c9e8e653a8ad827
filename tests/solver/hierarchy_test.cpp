// Levels that a user composes: with the library's operators, with their own, and out of order.
#include <cmath>

#include "support/catch.hpp"
#include "support/composed.hpp"
#include "support/flows.hpp"

namespace {

using namespace vlbm;
using Catch::Matchers::ContainsSubstring;
using Law = Euler<2>;

struct Mishap {};

struct ConstantReconstruction : test::DefaultOperators {
  static void reconstruct(const auto& coupling) {
    coupling.reconstruct([](const Law& /*law*/, const State<Law>& g, const auto&... /*others*/) {
      return [g](const Index<2>& /*part*/) { return g; };
    });
  }
};

struct ConstantSplit : test::DefaultOperators {
  static void regrid(auto& levels) {
    levels.regrid(levels.tag(), [](const Law& /*law*/, const auto& parent, const auto& /*slopes*/) {
      return [parent](const Index<2>& /*child*/) { return parent; };
    });
  }
};

/// The mean of four parts, or with `share` other than 1, more or less.
struct OwnMean {
  double share;

  State<Law> operator()(const auto& parts) const {
    return share / 4 * (parts({0, 0}) + parts({0, 1}) + parts({1, 0}) + parts({1, 1}));
  }
};

struct OwnMeans : test::DefaultOperators {
  double reflux_share;
  double merge_share;

  void reflux(const auto& coupling) const { coupling.reflux(OwnMean{reflux_share}); }
  void regrid(auto& levels) const {
    const auto linear = [](const auto&... arguments) { return split<2>(arguments...); };
    levels.regrid(levels.tag(), linear, OwnMean{merge_share});
  }
};

struct OtherCollision : test::DefaultOperators {
  Relaxation<Law> collision;

  void collide(const auto& level) const { level.collide_and_stream(collision); }
};

Setup<Law> small_blast() { return test::tightly_refined(test::Blast<2>{}.setup(16, 3)); }

}  // namespace

TEMPLATE_TEST_CASE_SIG("A composed loop gives the solver's bits", "[hierarchy]",
                       ((int D, int R), D, R), (1, 2), (1, 3), (2, 2), (3, 2)) {
  auto setup = test::tightly_refined(test::Blast<D>{}.setup(D == 1 ? 64 : 24 / D, D < 3 ? 3 : 2));
  const auto solver = test::run_to<R>(setup, 0.1);
  setup.threads = test::several_threads;
  setup.block_edge = 8;
  Hierarchy<Euler<D>, R> levels(setup);
  test::advance_to(levels, 0.1);
  REQUIRE(levels.size() == setup.refinement.levels);
  CHECK(test::same_bits(levels, solver));
  CHECK(levels.statistics().cell_updates == solver.statistics().cell_updates);
}

TEST_CASE("A piecewise-constant reconstruction or split conserves, and is less accurate",
          "[hierarchy]") {
  const test::Vortex vortex{1};
  const bool bgk = GENERATE(false, true);
  auto setup = test::with_bgk(test::tightly_refined(vortex.setup(64, 2)), bgk);
  if (!bgk) {  // the level's edge must cut the vortex, and this collision refines sooner
    setup.refinement.tagger = CurvatureTagger{0.5};
  }
  const auto error_with = [&](const auto& operators) {
    Hierarchy levels(setup);
    const auto start = levels.totals();
    test::advance_to(levels, 0.15, operators);
    CHECK(test::drift(levels, start) <= 1e-14);
    return vortex.error(levels);
  };
  const double linear = error_with(test::DefaultOperators{});
  CHECK(error_with(ConstantReconstruction{}) > 1.05 * linear);
  CHECK(error_with(ConstantSplit{}) > 1.05 * linear);
}

TEST_CASE("A user's reflux and merge are used, and conserve if they are means", "[hierarchy]") {
  const auto drift_with = [](double reflux_share, double merge_share) {
    // Cells merge behind the vortex.
    Hierarchy levels(test::tightly_refined(test::Vortex{1}.setup(32, 2)));
    const auto start = levels.totals();
    test::advance_to(levels, 0.1, OwnMeans{{}, reflux_share, merge_share});
    return test::drift(levels, start);
  };
  CHECK(drift_with(1, 1) <= 1e-14);
  CHECK(drift_with(1.001, 1) > 1e-6);
  CHECK(drift_with(1, 1.001) > 1e-6);
}

TEST_CASE("A user's collision runs in the set-up's place, or for single steps", "[hierarchy]") {
  const Relaxation<Law> own = [](const Law& law, const auto& f, double c, double c_old) {
    return collide(law, f, 0.8, c, c_old);
  };
  auto setup = test::Blast<2>{}.setup(16, 2);
  setup.relaxation = 0.8;
  const auto expected = test::leaves(test::run_to(setup, 0.1));
  const auto check = [&](const Hierarchy<Law>& levels) {
    const auto cells = test::leaves(levels);
    REQUIRE(cells.size() == expected.size());
    double error = 0;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      error = max(error, norm(cells[i].state - expected[i].state));
    }
    CHECK(error < 1e-11);
  };
  setup.relaxation = own;
  check(test::run_to(setup, 0.1));

  setup.relaxation = 0.5;
  Hierarchy levels(setup);
  test::advance_to(levels, 0.1, OtherCollision{{}, own});
  check(levels);

  levels.begin_step({1e-3});
  CHECK_THROWS_WITH(levels[0].collide_and_stream(FluxSensor{}),
                    ContainsSubstring("other data in each cell"));
}

TEST_CASE("A call out of order names the call that is due, and harms nothing", "[hierarchy]") {
  const auto setup = test::Blast<2>{}.setup(16, 2);
  Hierarchy levels(setup);
  const auto tags = levels.tag();
  CHECK_THROWS_WITH(levels[0].collide_and_stream(), ContainsSubstring("begin_step() is due"));
  CHECK_THROWS_WITH(levels.undo_step(), ContainsSubstring("undoable"));
  CHECK_THROWS_WITH(levels[2], ContainsSubstring("the level is 2"));
  CHECK_THROWS_WITH(levels.coupling(1), ContainsSubstring("no coupling 1"));
  CHECK_THROWS_WITH(levels.begin_step({GENERATE(0.0, -1.0, NAN)}), ContainsSubstring("duration"));
  CHECK_THROWS_WITH(levels.begin_step({0.01, false, 0.02}), ContainsSubstring("lands on 0.02"));
  CHECK_THROWS_WITH(Hierarchy(setup).regrid(tags), ContainsSubstring("another hierarchy"));

  levels.begin_step({1e-3});
  CHECK_THROWS_WITH(levels[1].collide_and_stream(), ContainsSubstring("of level 0 is due"));
  levels[0].collide_and_stream();
  CHECK_THROWS_WITH(levels[1].collide_and_stream(),
                    ContainsSubstring("reconstruct() of coupling 0 is due"));
  levels.coupling(0).reconstruct();
  levels[1].collide_and_stream();
  const auto second_substep = ContainsSubstring("of level 1 (sub-step 2 of 2) is due");
  CHECK_THROWS_WITH(levels.coupling(0).reflux(), second_substep);
  CHECK_THROWS_WITH(levels.regrid(tags), second_substep);
  CHECK_THROWS_WITH(levels.totals(), second_substep);
  CHECK_THROWS_WITH(levels.end_step(), second_substep);
  levels[1].collide_and_stream();
  CHECK_THROWS_WITH(levels[1].collide_and_stream(),
                    ContainsSubstring("reflux() of coupling 0 is due"));
  levels.coupling(0).reflux();
  CHECK_THROWS_WITH(levels.accept_step(), ContainsSubstring("end_step() is due"));
  CHECK_FALSE(levels.end_step().outrun);
  CHECK_THROWS_WITH(levels.begin_step({1e-3}), ContainsSubstring("or undo_step() is due"));
  levels.accept_step();

  Hierarchy orderly(setup);
  orderly.begin_step({1e-3});
  subcycle(orderly);
  orderly.end_step();
  orderly.accept_step();
  CHECK(test::same_bits(levels, orderly));
}

TEST_CASE("A step that is undone, and a regrid that fails, leave no trace", "[hierarchy]") {
  const auto setup = test::with_bgk(small_blast(), GENERATE(false, true));
  Hierarchy troubled(setup);
  int failed_regrids = 0;
  while (take_step(troubled, 0.08, [&] { subcycle(troubled); })) {
    // Some children are written before the split fails.
    int calls = 0;
    try {
      troubled.regrid(troubled.tag(CurvatureTagger{1e-6}), [&](const auto&... arguments) {
        return ++calls > 3 ? throw Mishap{} : split<2>(arguments...);
      });
    } catch (const Mishap&) {
      ++failed_regrids;
    }
    if (troubled.steps() % 2 == 0) {
      troubled.regrid(troubled.tag());
    }
    troubled.begin_step({.duration = 0.004, .undoable = true});
    troubled[0].collide_and_stream();
    troubled.coupling(0).reconstruct();
    subcycle(troubled, 1);
    troubled.undo_step();
  }
  REQUIRE(failed_regrids == troubled.steps());

  Hierarchy untroubled(setup);
  while (take_step(untroubled, 0.08, [&] { subcycle(untroubled); })) {
    const auto tags = untroubled.tag();
    if (untroubled.steps() % 2 == 0) {
      untroubled.regrid(tags);
    }
  }
  CHECK(test::same_bits(troubled, untroubled));
  CHECK(troubled.net_inflow() == untroubled.net_inflow());
}

TEST_CASE("An observer may add observers, which start with the next step", "[hierarchy]") {
  Solver solver(test::sod.setup(16));
  int calls = 0;
  solver.observe([&](const auto& /*same*/) {
    for (int i = 0; i < 100; ++i) {
      solver.observe([&](const auto& /*same*/) { ++calls; });
    }
  });
  test::take_steps(solver, 3);
  CHECK(calls == 300);
}
