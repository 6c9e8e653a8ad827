// From the present flow to the mesh that it wants: tag, widen by the buffer, tile and nest.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/level_ghosts.hpp"
#include "vlbm/amr/tagger.hpp"
#include "vlbm/mesh/nesting.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct TaggingRules {
  TaggingKernel<Law> kernel;
  std::vector<int> buffers;  ///< by level, in its own cells
  Index<Law::dimension> tile;
  Cover<Law::dimension> fixed;
};

/// Writes the states of a block's leaves, and gives their flux scale if that is wanted.
template <ConservationLaw Law>
[[gnu::flatten]] State<Law> write_states(const Law law, const BlockView<Law> block,
                                         typename Law::Real* sheet, bool with_flux_scale) {
  using Real = typename Law::Real;
  const Field<Real, Law::components> states{sheet, block.arriving.spacing};
  State<Law, Pack<Real>> flux_scale{};
  for (const Run& run : block.plan->leaves) {
    for (auto at = RunPack<Real>::first_of(run); at; ++at) {
      const auto w = state_of(at.read(block.arriving));
      states.write(WholePack{at.offset}, w);  // a spill lands on cells that are filled later
      if (with_flux_scale) {
        flux_scale = max(flux_scale, flux_magnitudes(law, w));
      }
    }
  }
  return largest_lane(flux_scale);
}

/// The states of all leaves, with ghost cells. Those of coarser leaves are marked as missing: being
/// piecewise constant, they would look like curvature and keep their own neighbours refined.
template <int Ratio, ConservationLaw Law>
std::vector<Sheet<typename Law::Real>> borrow_states(Hierarchy<Law>& hierarchy,
                                                     bool with_flux_scale) {
  using Real = typename Law::Real;
  Context<Law>& context = hierarchy.context;
  std::vector<Sheet<Real>> sheets;
  for (Level<Law>& level : hierarchy.levels) {
    Sheet<Real> sheet{{}, Law::components, level.probes.spacing};
    level.state_pool.reserve(level.blocks.size());
    while (sheet.blocks.size() < level.blocks.size()) {
      sheet.blocks.push_back(level.state_pool.take());
    }
    context.team.for_each(level.blocks.size(), [&](int own, int thread) {
      context.workspaces[thread].extremes.include(
          {0, write_states(context.law, level.view(own), sheet.blocks[own], with_flux_scale)});
      if (level.number() == 0) {
        return;
      }
      const Coupling<Law>& coupling = hierarchy.couplings[level.number() - 1];
      for (const int i : coupling.by_fine_block[own]) {
        for (const CellPair& cell : coupling.transfers[i].fine_ghosts) {
          fill_children<Ratio>(sheet.blocks[own], level.layout->shape.stride, cell.second,
                               std::numeric_limits<Real>::quiet_NaN());
        }
      }
    });
    sheets.push_back(std::move(sheet));
  }
  share_sheets<Ratio>(hierarchy, sheets);
  return sheets;
}

/// Adds the tiles of `parent_level` that a block's tags need.
template <ConservationLaw Law, int D>
void add_tagged_tiles(const Grid<D>& grid, const TaggingRules<Law>& rules,
                      const LevelLayout<D>& layout, int block, const Tags& tags, int parent_level,
                      std::vector<Box<D>>& tiles) {
  std::vector<Box<D>> boxes;
  for (const Run& run : tags.runs) {
    Box<D> box = single(layout.cell_at(block, run.offset));
    box.upper[0] += run.length - 1;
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
  constexpr double never = std::numeric_limits<double>::infinity();
  Context<Law>& context = hierarchy.context;
  const Team& team = context.team;
  const Grid<dimension>& grid = context.grid;
  const auto sheets = borrow_states<Ratio>(hierarchy, rules.kernel.takes_flux_scale);
  const State<Law> flux_scale = context.collect_extremes().flux_scale;
  const double keep_above =
      hysteresis * rules.kernel.tolerance / std::pow(Ratio, rules.kernel.order);

  using Tiles = std::vector<Box<dimension>>;
  std::vector<std::vector<Tiles>> found(grid.levels, std::vector<Tiles>(team.threads()));
  for (Level<Law>& level : hierarchy.levels) {
    const int number = level.number();
    const auto& sheet = sheets[number];
    for (auto* states : sheet.blocks) {
      level.state_pool.give_back(
          states);  // now, in case the tagger throws; none is taken meanwhile
    }
    team.for_each(level.blocks.size(), [&](int own, int thread) {
      const BlockPlan& plan = level.blocks[own].plan;
      close_ghosts(context.law, plan, sheet, own, true);
      Tags refine{number + 1 < grid.levels ? rules.kernel.tolerance : never, {}};
      Tags keep{number > 0 ? keep_above : never, {}};
      rules.kernel.find_tags(
          context.law,
          {{sheet.blocks[own], sheet.spacing}, level.layout->shape.stride, &plan, flux_scale},
          refine, keep);
      for (const auto& [tags, parent] :
           {std::pair{&refine, number}, std::pair{&keep, number - 1}}) {
        if (!tags->runs.empty()) {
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
