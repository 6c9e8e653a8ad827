// From the present flow to the mesh that it wants: tag, widen by the buffer, tile and nest.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "vlbm/amr/level_stack.hpp"
#include "vlbm/amr/tagger.hpp"
#include "vlbm/amr/tagging/gather_states.hpp"
#include "vlbm/level/boundary/ghosts.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct TaggingRules {
  TaggingKernel<Law> tagger;
  std::vector<int> buffers;  ///< by level, in its own cells
  Index<Law::dimension> tile;
  RefinedCells<Law::dimension> fixed;
};

/// Adds the tiles of `parent_level` that a block's tags need.
template <ConservationLaw Law, int D>
void add_tagged_tiles(const Grid<D>& grid, const TaggingRules<Law>& rules,
                      const LevelLayout<D>& layout, int block, const TaggedStrips& tags,
                      int parent_level, std::vector<Box<D>>& tiles) {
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

/// The indicators above which a cell wants something.
struct Thresholds {
  double refine;  ///< finer cells around it
  double lead;    ///< cells like itself around it, so that a wave never reaches the level's edge
  double keep;    ///< the same, but only where there are such cells already
};

/// A parent's indicator is up to ratio^order times its children's. If all that is kept also led,
/// faint ripples would pull the fine level after them, and its edge would never come to rest.
template <ConservationLaw Law>
Thresholds thresholds_for(const TaggingKernel<Law>& kernel, int ratio, double contrast) {
  constexpr double hysteresis = 0.8;
  constexpr double least_contrast = 0.05;
  const double refine = kernel.tolerance * (kernel.relative ? max(contrast, least_contrast) : 1);
  const double growth = std::pow(ratio, kernel.order);
  return {refine, refine / std::sqrt(growth), hysteresis * refine / growth};
}

/// The tiles that each thread has found, by level.
template <int D>
class FoundTiles {
 public:
  FoundTiles(int levels, int threads) : tiles_(levels, std::vector<Tiles>(threads)) {}

  std::vector<Box<D>>& of(int level, int thread) { return tiles_[level][thread]; }

  /// Collective. Ranks share tiles, never the tags themselves.
  [[nodiscard]] Region<D> joined(const Team& team, int level) const {
    Tiles mine;
    for (const Tiles& tiles : tiles_[level]) {
      mine.insert(mine.end(), tiles.begin(), tiles.end());
    }
    return Region<D>(team.gather<Box<D>>(mine));
  }

 private:
  using Tiles = std::vector<Box<D>>;
  std::vector<std::vector<Tiles>> tiles_;
};

/// Collective. `contrast` is the largest so far, or what strong waves leave behind would be
/// refined.
template <int Ratio, ConservationLaw Law>
RefinedCells<Law::dimension> wanted_mesh(LevelStack<Law>& stack, const TaggingRules<Law>& rules,
                                         const TaggingKernel<Law>& tagger, double& contrast) {
  constexpr int dimension = Law::dimension;
  constexpr double never = std::numeric_limits<double>::infinity();
  Context<Law>& context = stack.context;
  const Team& team = context.team;
  const Grid<dimension>& grid = context.grid;
  std::vector<MultiField<typename Law::Real>> fields;
  for (LevelData<Law>& level : stack.levels) {
    team.attempt(
        [&] { fields.push_back(spare_field(level, stack.tagged_states[level.number()])); });
  }
  team.agree();
  const FlowSummary<Law> flow = gather_states<Ratio>(stack, fields, tagger.takes_flux_scale);
  contrast = max(contrast, flow.contrast);
  const Thresholds above = thresholds_for(tagger, Ratio, contrast);

  FoundTiles<dimension> needed(grid.levels, team.threads());
  FoundTiles<dimension> kept(grid.levels, team.threads());
  for (const LevelData<Law>& level : stack.levels) {
    const int number = level.number();
    const auto& field = fields[number];
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      const BlockPlan& plan = level.plan(own);
      close_ghosts(context.law, plan, field, own, /*holds_states=*/true);
      if (context.gravity) {
        hide_reflections(plan, field.blocks[own]);
      }
      std::array lists{TaggedStrips{number + 1 < grid.levels ? above.refine : never, {}},
                       TaggedStrips{number > 0 ? above.lead : never, {}},
                       TaggedStrips{number > 0 ? above.keep : never, {}}};
      tagger.find_tags(context.law,
                       {{field.blocks[own], field.spacing},
                        level.layout->shape.stride,
                        &plan,
                        flow.flux_scale,
                        level.storage},
                       lists);
      const auto add = [&](const TaggedStrips& tags, int parent_level,
                           FoundTiles<dimension>& found) {
        if (!tags.strips.empty()) {
          add_tagged_tiles(grid, rules, *level.layout, level.first + own, tags, parent_level,
                           found.of(parent_level, thread));
        }
      };
      add(lists[0], number, needed);
      add(lists[1], number - 1, needed);
      add(lists[2], number - 1, kept);
    });
  }
  team.agree();

  RefinedCells<dimension> refined_cells(grid.levels);
  for (int number = 0; number + 1 < grid.levels; ++number) {
    refined_cells[number] = needed.joined(team, number);
    refined_cells[number] =
        refined_cells[number] | (kept.joined(team, number) & stack.layout[number].covered);
  }
  refined_cells = nested(grid, rules.tile, std::move(refined_cells));
  for (int number = 0; number + 1 < grid.levels; ++number) {
    refined_cells[number] = refined_cells[number] | rules.fixed[number];
  }
  return refined_cells;
}

}  // namespace vlbm::detail
