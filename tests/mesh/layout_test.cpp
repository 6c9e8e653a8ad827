// From wanted cells to a mesh: tiles, nesting, blocks and their owners.
#include "vlbm/mesh/layout.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "mesh/cell_sets.hpp"
#include "support/catch.hpp"
#include "vlbm/mesh/nesting.hpp"

using namespace vlbm;
using detail::Grid;
using detail::RefinedCells;
using detail::Region;
using test::cells_of;

namespace {

constexpr int trials = 25;

template <int D>
Index<D> random_extent(test::Random& random, int longest) {
  Index<D> extent{};
  for (int axis = 0; axis < D; ++axis) {
    extent[axis] = random.whole(1, longest);
  }
  return extent;
}

template <int D>
Grid<D> random_grid(test::Random& random, int levels) {
  Grid<D> grid{
      .cells = random_extent<D>(random, 20 / D), .ratio = random.whole(1, 3), .levels = levels};
  for (bool& periodic : grid.periodic) {
    periodic = random.one_in(2);
  }
  return grid;
}

template <int D>
RefinedCells<D> random_wishes(test::Random& random, const Grid<D>& grid) {
  RefinedCells<D> refined_cells(grid.levels);
  for (int level = 0; level + 1 < grid.levels; ++level) {
    refined_cells[level] = Region<D>(test::random_boxes(random, grid.domain(level), 2, 3));
  }
  return refined_cells;
}

template <int D>
Region<D> tiles_of(const Grid<D>& grid, const Index<D>& tile, const Box<D>& box) {
  detail::List<Box<D>> boxes;
  detail::add_tiles(grid, 0, tile, box, boxes);
  return Region<D>(boxes);
}

/// The cells of a level that a box stands for, found one by one.
template <int D>
void add_wrapped_cells(const Grid<D>& grid, int level, const Box<D>& box,
                       detail::List<Box<D>>& cells) {
  const Box<D> domain = grid.domain(level);
  for_each_index(box, [&](Index<D> cell) {
    for (int axis = 0; axis < D; ++axis) {
      const int period = domain.upper[axis];
      cell[axis] = grid.periodic[axis] ? (cell[axis] % period + period) % period : cell[axis];
    }
    if (domain.contains(cell)) {
      cells.push_back(detail::single(cell));
    }
  });
}

/// The cells of the level before that must be covered for a level's cover to be nested.
template <int D>
Region<D> support_of(const Grid<D>& grid, int level, const Region<D>& covered) {
  detail::List<Box<D>> cells;
  for (const Box<D>& box : detail::coarsened(covered, grid.ratio)) {
    add_wrapped_cells(grid, level - 1, detail::grown(box, detail::ghost_width<D>), cells);
  }
  return Region<D>(cells);
}

template <int D>
std::int64_t interleaved_bits(const Index<D>& key) {
  std::int64_t code = 0;
  for (int bit = 0; bit < 8; ++bit) {
    for (int axis = 0; axis < D; ++axis) {
      code |= std::int64_t{(key[axis] >> bit) & 1} << (D * bit + axis);
    }
  }
  return code;
}

}  // namespace

TEST_CASE("Tiles are laid from both ends, with the remainder in the middle", "[tiles]") {
  const auto edges = [](int cells, int tile) {
    std::vector<int> below(cells);
    for (int cell = 0; cell < cells; ++cell) {
      below[cell] = detail::tile_edge_below(cell, tile, cells);
    }
    return below;
  };
  CHECK(edges(8, 2) == std::vector{0, 0, 2, 2, 4, 4, 6, 6});
  CHECK(edges(10, 4) == std::vector{0, 0, 0, 0, 4, 4, 6, 6, 6, 6});
  CHECK(edges(7, 3) == std::vector{0, 0, 0, 3, 4, 4, 4});
  CHECK(edges(3, 4) == std::vector{0, 0, 0});
}

TEMPLATE_TEST_CASE_SIG("Tiles cover a box closely, across seams too, and mirror with it", "[tiles]",
                       ((int D), D), 1, 2, 3) {
  test::Random random(D);
  for (int trial = 0; trial < 4 * trials; ++trial) {
    CAPTURE(trial);
    const Grid<D> grid = random_grid<D>(random, 1);
    const Index<D> tile = random_extent<D>(random, 4);
    const Box<D> box = random.box_in(detail::grown(grid.domain(0), 2), 6);
    const Region<D> tiles = tiles_of(grid, tile, box);

    detail::List<Box<D>> cells;
    add_wrapped_cells(grid, 0, box, cells);
    const Region<D> wanted(cells);
    REQUIRE(tiles_of(grid, Index<D>::filled(1), box) == wanted);
    REQUIRE((wanted - tiles).empty());
    REQUIRE((tiles - Region<D>(grid.domain(0))).empty());
    const int longest_tile = 2 * std::ranges::max(tile) - 1;  // the middle one
    REQUIRE((tiles - detail::grown(wanted, longest_tile - 1)).empty());

    const int axis = random.whole(0, D - 1);
    const auto mirrored = [&](Box<D> part) {
      const int lower = grid.cells[axis] - part.upper[axis];
      part.upper[axis] = grid.cells[axis] - part.lower[axis];
      part.lower[axis] = lower;
      return part;
    };
    REQUIRE(tiles_of(grid, tile, mirrored(box)) == tiles.map(mirrored));
  }
}

TEMPLATE_TEST_CASE_SIG("Nesting adds the cells that finer levels need, and whole tiles of them",
                       "[nesting]", ((int D), D), 1, 2, 3) {
  test::Random random(10 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const Grid<D> grid = random_grid<D>(random, 7 - D);
    const RefinedCells<D> wishes = random_wishes(random, grid);
    const Index<D> tile = random_extent<D>(random, 3);
    const RefinedCells<D> tight = detail::nested(grid, Index<D>::filled(1), wishes);
    const RefinedCells<D> tiled = detail::nested(grid, tile, wishes);
    for (int level = 1; level < grid.levels; ++level) {
      REQUIRE(tight[level - 1] == (wishes[level - 1] | support_of(grid, level, tight[level])));
      REQUIRE((tight[level - 1] - tiled[level - 1]).empty());
      REQUIRE((support_of(grid, level, tiled[level]) - tiled[level - 1]).empty());
    }
    REQUIRE(detail::nested(grid, tile, tiled) == tiled);
  }
}

TEMPLATE_TEST_CASE_SIG("A mesh moves towards another by one level at a time, everywhere",
                       "[nesting]", ((int D), D), 1, 2) {
  test::Random random(20 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const Grid<D> grid = random_grid<D>(random, 6 - D);
    const auto any_mesh = [&] {
      return detail::nested(grid, Index<D>::filled(1), random_wishes(random, grid));
    };
    const RefinedCells<D> present = any_mesh();
    const RefinedCells<D> target = any_mesh();
    const RefinedCells<D> next = detail::one_level_towards(grid, present, target);
    const int last = grid.levels - 2;
    const auto depth = [&](const RefinedCells<D>& refined_cells, Index<D> cell) {
      int covers = 0;
      for (int level = last; level >= 0; --level, cell = cell / grid.ratio) {
        covers += refined_cells[level].contains(cell) ? 1 : 0;
      }
      return covers;
    };
    // Siblings are made and removed together, so one cell may be kept finer for another's sake.
    const auto wrong = test::cells_where(grid.domain(last), [&](const Index<D>& cell) {
      const int from = depth(present, cell);
      const int least = std::clamp(depth(target, cell), from - 1, from + 1);
      return depth(next, cell) < least || depth(next, cell) > std::max(from, least);
    });
    REQUIRE(wrong.empty());

    RefinedCells<D> reached = next;
    for (int step = 0; step < last; ++step) {
      reached = detail::one_level_towards(grid, reached, target);
    }
    REQUIRE(reached == target);
  }
}

TEMPLATE_TEST_CASE_SIG("Blocks share out a region's cells, along Morton's curve", "[blocks]",
                       ((int D), D), 1, 2, 3) {
  test::Random random(30 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const Region<D> region(test::random_boxes(random, detail::cube<D>(36 / D), 6, 7));
    const Index<D> extent = random_extent<D>(random, 5);
    detail::List<Box<D>> pieces;
    std::int64_t last_code = -1;
    for (const auto& block : detail::cut_into_blocks(region, extent)) {
      REQUIRE(interleaved_bits(block.key) > last_code);
      last_code = interleaved_bits(block.key);
      for (int axis = 0; axis < D; ++axis) {
        REQUIRE(block.corner[axis] == block.key[axis] * extent[axis]);
      }
      REQUIRE_FALSE(block.leaves.empty());
      REQUIRE(block.leaves == (region & Region<D>(Box<D>{block.corner, block.corner + extent})));
      Box<D> hull = block.leaves.boxes().front();
      for (const Box<D>& box : block.leaves) {
        hull = detail::hull(hull, box);
        pieces.push_back(box);
      }
      REQUIRE(block.bounds == hull);
    }
    REQUIRE(cells_of(pieces) == cells_of(region.boxes()));
  }
}

TEMPLATE_TEST_CASE_SIG("Each rank owns a stretch of blocks, within one block of its fair share",
                       "[blocks]", ((int D), D), 1, 2, 3) {
  test::Random random(40 + D);
  for (int trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    detail::LevelLayout<D> layout;
    layout.shape = {random_extent<D>(random, 4), 2, 4};
    layout.leaves = Region<D>(test::random_boxes(random, detail::cube<D>(90 / D), 8, 36 / D));
    const int ranks = random.among({1, 2, 3, 7, 64});
    detail::make_blocks(layout, ranks);

    REQUIRE(layout.first_of(0) == 0);
    REQUIRE(layout.first_of(ranks) == static_cast<int>(layout.blocks.size()));
    const std::int64_t block_cells = Box<D>{{}, layout.shape.cells}.size();
    for (int rank = 0; rank < ranks; ++rank) {
      std::int64_t load = 0;
      bool owned_and_found = true;
      for (int i = layout.first_of(rank); i < layout.first_of(rank + 1); ++i) {
        const auto& block = layout.blocks[i];
        load += block.leaves.size();
        owned_and_found = owned_and_found && block.owner == rank && layout.find(block.key) == i;
      }
      REQUIRE(owned_and_found);
      REQUIRE(std::abs(ranks * load - layout.leaves.size()) <= ranks * block_cells);
    }
    REQUIRE(layout.find(Index<D>::filled(100)) == -1);
  }
}
