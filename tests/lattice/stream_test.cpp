// Streaming moves each population one cell along its link.
#include "vlbm/lattice/stream.hpp"

#include <vector>

#include "support/catch.hpp"
#include "support/random.hpp"

using namespace vlbm;

TEST_CASE("Streaming a row gives the values worked out on paper", "[stream]") {
  using Row = std::vector<Vec<int, 2>>;
  Row row{{1, 10}, {2, 20}, {3, 30}};
  stream(Box<1>{{0}, {3}}, row, [](Index<1> /*cell*/, int link) { return link == 0 ? -1 : -10; });
  CHECK(row == Row{{2, -10}, {3, 10}, {-1, 20}});
}

TEMPLATE_TEST_CASE_SIG("Each population comes from the cell behind it, or from outside", "[stream]",
                       ((int D), D), 1, 2, 3) {
  // A population is a label: where it started, on which link, and whether that was outside.
  using Label = Vec<int, D + 2>;
  const auto label = [](const Index<D>& cell, int link, bool outside) {
    Label result{link, outside ? 1 : 0};
    for (int axis = 0; axis < D; ++axis) {
      result[2 + axis] = cell[axis];
    }
    return result;
  };
  const auto behind = [](Index<D> cell, int link) {
    cell[link / 2] += link % 2 == 0 ? 1 : -1;
    return cell;
  };
  test::Random random(D);
  for (int trial = 0; trial < 20; ++trial) {
    const Box<D> box = random.box_in(Box<D>{Index<D>::filled(-5), Index<D>::filled(5)}, 5);
    std::vector<Vec<Label, 2 * D>> cells;
    std::vector<Vec<Label, 2 * D>> expected;
    for_each_index(box, [&](const Index<D>& cell) {
      cells.emplace_back();
      expected.emplace_back();
      for (int link = 0; link < 2 * D; ++link) {
        cells.back()[link] = label(cell, link, false);
        expected.back()[link] = label(behind(cell, link), link, !box.contains(behind(cell, link)));
      }
    });
    stream(box, cells,
           [&](const Index<D>& cell, int link) { return label(behind(cell, link), link, true); });
    REQUIRE(cells == expected);
  }
}

TEST_CASE("Streaming refuses cells that do not fill the box", "[stream]") {
  std::vector<Vec<int, 4>> cells(5);
  CHECK_THROWS_WITH(stream(Box<2>{{0, 0}, {3, 2}}, cells, [](Index<2>, int) { return 0; }),
                    Catch::Matchers::ContainsSubstring("5 cells for a box of 6"));
}
