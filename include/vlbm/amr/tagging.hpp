// From the present flow to the mesh that it wants: tag, widen by the buffer, tile and nest.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/survey.hpp"
#include "vlbm/amr/tagger.hpp"
#include "vlbm/level/boundary_ghosts.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct TaggingRules {
  TaggingKernel<Law> kernel;
  std::vector<int> buffers;  ///< by level, in its own cells
  Index<Law::dimension> tile;
  Cover<Law::dimension> fixed;
};

/// Adds the tiles of `parent_level` that a block's tags need.
template <ConservationLaw Law, int D>
void add_tagged_tiles(const Grid<D>& grid, const TaggingRules<Law>& rules,
                      const LevelLayout<D>& layout, int block, const Tags& tags, int parent_level,
                      std::vector<Box<D>>& tiles) {
  std::vector<Box<D>> boxes;
  for (const Strip& strip : tags.strips) {
    Box<D> box = single(layout.cell_at(block, strip.offset));
    box.upper[0] += strip.length - 1;
    box = parent_level < layout.level ? coarsened(box, grid.ratio) : box;
    add_tiles(grid, parent_level, rules.tile, grown(box, rules.buffers[parent_level]), boxes);
    // Neighbouring rows mostly need the same tiles.
    const auto recent = boxes.end() - std::min<std::ptrdiff_t>(std::ssize(boxes), 5);
    if (std::find(recent, boxes.end() - 1, boxes.back()) != boxes.end() - 1) {
      boxes.pop_back();
    }
  }
  const Region<D> joined(boxes);
  tiles.insert(tiles.end(), joined.begin(), joined.end());
}

/// Collective. Ranks share tiles, never the tags themselves.
template <int Ratio, ConservationLaw Law>
Cover<Law::dimension> wanted_cover(Hierarchy<Law>& hierarchy, const TaggingRules<Law>& rules) {
  constexpr int dimension = Law::dimension;
  constexpr double hysteresis = 0.8;
  constexpr double least_contrast = 0.05;
  constexpr double never = std::numeric_limits<double>::infinity();
  Context<Law>& context = hierarchy.context;
  const Team& team = context.team;
  const Grid<dimension>& grid = context.grid;
  std::vector<Sheet<typename Law::Real>> sheets;
  for (Level<Law>& level : hierarchy.levels) {
    sheets.push_back(spare_sheet(level));
  }
  const Survey<Law> flow = survey<Ratio>(hierarchy, sheets, rules.kernel.takes_flux_scale);
  const double refine_above = rules.kernel.tolerance *
                              (rules.kernel.relative ? std::max(flow.contrast, least_contrast) : 1);
  const double keep_above = hysteresis * refine_above / std::pow(Ratio, rules.kernel.order);

  using Tiles = std::vector<Box<dimension>>;
  std::vector<std::vector<Tiles>> found(grid.levels, std::vector<Tiles>(team.threads()));
  for (Level<Law>& level : hierarchy.levels) {
    const int number = level.number();
    const auto& sheet = sheets[number];
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      const BlockPlan& plan = level.blocks[own].plan;
      close_ghosts(context.law, plan, sheet, own, /*holds_states=*/true);
      Tags refine{number + 1 < grid.levels ? refine_above : never, {}};
      Tags keep{number > 0 ? keep_above : never, {}};
      rules.kernel.find_tags(
          context.law,
          {{sheet.blocks[own], sheet.spacing}, level.layout->shape.stride, &plan, flow.flux_scale},
          refine, keep);
      for (const auto& [tags, parent] :
           {std::pair{&refine, number}, std::pair{&keep, number - 1}}) {
        if (!tags->strips.empty()) {
          add_tagged_tiles(grid, rules, *level.layout, level.first + own, *tags, parent,
                           found[parent][thread]);
        }
      }
    });
  }
  team.agree();

  Cover<dimension> cover(grid.levels);
  for (int number = 0; number + 1 < grid.levels; ++number) {
    Tiles mine;
    for (const Tiles& tiles : found[number]) {
      mine.insert(mine.end(), tiles.begin(), tiles.end());
    }
    cover[number] = Region<dimension>(team.gather<Box<dimension>>(mine));
  }
  cover = nested(grid, rules.tile, std::move(cover));
  for (int number = 0; number + 1 < grid.levels; ++number) {
    cover[number] = cover[number] | rules.fixed[number];
  }
  return cover;
}

}  // namespace vlbm::detail
