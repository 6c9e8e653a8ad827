// The plan of a sweep in packs, against a search cell by cell.
#include <algorithm>
#include <cstddef>
#include <set>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "vlbm/mesh/sweep_plan.hpp"

using namespace vlbm;
using namespace vlbm::detail;

TEMPLATE_TEST_CASE_SIG("A sweep's plan has all leaves, their neighbours and their foreign faces",
                       "[mesh]", ((int D), D), 1, 2, 3) {
  using Links = Directions<D>;
  const int lanes = GENERATE(2, 4, 16);
  test::Random random(GENERATE(range(0, 10)));
  const BlockShape<D> shape(Index<D>::filled(random.whole(2, D == 3 ? 9 : 40)), ghost_width<D>,
                            lanes);
  std::set<int> leaves;
  List<Strip> strips;
  List<int> solids;
  for_each_index(Box<D>{{}, shape.cells}, [&](const Index<D>& cell) {
    const int offset = shape.origin + distance(shape.stride, cell);
    if (leaves.empty() || !random.one_in(4)) {
      leaves.insert(offset);
      strips.push_back({offset, 1});
    } else if (random.one_in(2)) {
      solids.push_back(offset);
    }
  });
  const SweepPlan plan(shape, strips, solids);

  std::set<int> needed = leaves;
  std::size_t edges = 0;
  for (const int leaf : leaves) {
    unsigned foreign = 0;
    unsigned solid = 0;
    for (int link = 0; link < Links::links; ++link) {
      const int next = leaf + distance(shape.stride, Links::step(link));
      foreign |= leaves.contains(next) ? 0U : 1U << link;
      if (std::find(solids.begin(), solids.end(), next) != solids.end()) {
        solid |= 1U << link;
      } else {
        needed.insert(next);
      }
    }
    if (foreign != 0) {
      const EdgeCell& edge = plan.edges[plan.edge_of(leaf)];
      REQUIRE((edge.offset == leaf && edge.foreign == foreign && edge.solid == solid));
      ++edges;
    }
  }
  CHECK(plan.edges.size() == edges);

  const auto cells_in = [&](const auto& packs, const auto member) {
    std::set<int> cells;
    for (const auto& pack : packs) {
      for (int lane = 0; lane < lanes; ++lane) {
        if (has_bit(pack.*member, lane)) {
          cells.insert(pack.offset + lane);
        }
      }
    }
    return cells;
  };
  CHECK(cells_in(plan.packs, &LeafPack::leaves) == leaves);
  CHECK(cells_in(plan.read, &ReadPack::needed) == needed);
  for (const ReadPack& pack : plan.read) {
    REQUIRE(leaves.contains(pack.stand_in));
  }
}
