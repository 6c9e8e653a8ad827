// Regions against plain sets of cells.
#include "vlbm/geometry/cells/region.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <vector>

#include "mesh/cell_sets.hpp"
#include "support/catch.hpp"

using namespace vlbm;
using detail::Region;
using test::cells_of;
using test::cells_where;

namespace {

constexpr int trials = 40;

/// It reaches below zero, where division rounds the wrong way.
template <int D>
constexpr Box<D> space{Index<D>::filled(-8 / D), Index<D>::filled(12 / D)};

template <int D>
bool in_any(const std::vector<Box<D>>& boxes, const Index<D>& cell) {
  return std::ranges::any_of(boxes, [&](const Box<D>& box) { return box.contains(cell); });
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("Union, intersection and difference hold the right cells, each once",
                       "[region]", ((int D), D), 1, 2, 3) {
  test::Random random(D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const auto first = test::random_boxes(random, space<D>, 8, 5);
    const auto second = test::random_boxes(random, space<D>, 8, 5);
    const auto expected = [&](bool (*rule)(bool, bool)) {
      return cells_where(space<D>, [&](const Index<D>& cell) {
        return rule(in_any(first, cell), in_any(second, cell));
      });
    };
    const Region<D> a(first);
    const Region<D> b(second);
    REQUIRE(cells_of(a.boxes()) == expected([](bool x, bool /*y*/) { return x; }));
    REQUIRE(cells_of((a | b).boxes()) == expected([](bool x, bool y) { return x || y; }));
    REQUIRE(cells_of((a & b).boxes()) == expected([](bool x, bool y) { return x && y; }));
    REQUIRE(cells_of((a - b).boxes()) == expected([](bool x, bool y) { return x && !y; }));

    // Regrids and checkpoints compare regions by their boxes.
    std::vector<Box<D>> singles;
    for (const auto& cell : cells_of(first)) {
      singles.push_back(detail::single<D>({cell}));
    }
    REQUIRE(Region<D>(singles) == a);
    REQUIRE(((a - b) | (b & a)) == a);
  }
}

TEMPLATE_TEST_CASE_SIG("A region knows its size, its cells and its parts in a window", "[region]",
                       ((int D), D), 1, 2, 3) {
  test::Random random(10 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const auto boxes = test::random_boxes(random, space<D>, 8, 5);
    const Region<D> region(boxes);
    const auto inside = [&](const Index<D>& cell) { return in_any(boxes, cell); };
    const auto cells = cells_where(space<D>, inside);
    REQUIRE(region.size() == std::ssize(cells));
    REQUIRE(region.empty() == cells.empty());
    REQUIRE(cells_where(detail::grown(space<D>, 1),
                        [&](const Index<D>& cell) { return region.contains(cell); }) == cells);

    const Box<D> window = random.box_in(space<D>, 6);
    std::vector<Box<D>> parts;
    region.for_each_within(window, [&](const Box<D>& part) { parts.push_back(part); });
    REQUIRE(cells_of(parts) == cells_where(window, inside));
    REQUIRE(std::ranges::none_of(parts, &Box<D>::empty));
  }
}

TEMPLATE_TEST_CASE_SIG("Growing, coarsening and refining a region do so to each of its cells",
                       "[region]", ((int D), D), 1, 2, 3) {
  test::Random random(20 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const Region<D> region(test::random_boxes(random, space<D>, 4, 3));
    const int ratio = random.whole(1, 4);
    std::vector<Box<D>> surroundings;
    std::vector<Box<D>> parents;
    std::vector<Box<D>> families;
    for (const auto& elements : cells_of(region.boxes())) {
      const Index<D> cell{elements};
      const auto one = Index<D>::filled(1);
      Index<D> parent{};
      for (int axis = 0; axis < D; ++axis) {
        parent[axis] = static_cast<int>(std::floor(1.0 * cell[axis] / ratio));
      }
      surroundings.push_back({cell - 2 * one, cell + 3 * one});
      parents.push_back({parent, parent + one});
      families.push_back({ratio * cell, ratio * (cell + one)});
    }
    REQUIRE(detail::grown(region, 2) == Region<D>(surroundings));
    REQUIRE(detail::coarsened(region, ratio) == Region<D>(parents));
    REQUIRE(detail::refined(region, ratio) == Region<D>(families));
  }
}

TEST_CASE("A region's memory follows its outline, and empty boxes leave no trace", "[region]") {
  const Box<3> huge = detail::cube<3>(1 << 20);
  const Region<3> hollow = Region<3>(huge) - Region<3>(detail::grown(huge, -1));
  CHECK(hollow.boxes().size() == 6);
  CHECK(hollow.size() == huge.size() - detail::grown(huge, -1).size());
  CHECK(Region<2>(Box<2>{{3, 0}, {3, 5}}).empty());
  CHECK(Region<2>(Box<2>{{0, 5}, {3, 2}}).empty());
}
