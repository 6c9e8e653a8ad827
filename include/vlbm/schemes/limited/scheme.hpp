// The limited collision on the engine. A cell stores its state and nothing else.
#pragma once

#include <cstddef>

#include "vlbm/geometry/cells/measure.hpp"
#include "vlbm/schemes/cells/records.hpp"
#include "vlbm/schemes/coupling/slopes.hpp"
#include "vlbm/schemes/limited/halo.hpp"
#include "vlbm/schemes/limited/level_edge.hpp"
#include "vlbm/schemes/limited/sides.hpp"
#include "vlbm/schemes/limited/sweep.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
class LimitedScheme final : public RecordScheme<Law, StateFields<Law>> {
  static constexpr int dimension = Law::dimension;
  using Blocks = BlocksOf<Law>;
  using Block = LimitedBlock<Law>;
  using Fields = StateFields<Law>;
  using Base = RecordScheme<Law, Fields>;

 public:
  LimitedScheme()
      : Base({.storage = Storage::states, .regrid_steps = {32, 16, 8}, .sums_axes = true}) {}

  [[nodiscard]] CellFormat<dimension> format() const final {
    return {.record = Law::components,
            .streamed = Law::components,
            .ring_notes = sizeof(RingNote<Law>) / sizeof(typename Law::Real),
            .keeps_rows = true,
            .plans_sweep = true};
  }

  void collide(SchemeContext<Law>& context, Blocks& level, const LevelStep<Law>& step,
               const Surroundings<Law>& around) const final {
    if (level.number() + 1 < context.engine.mesh().depth()) {
      fill_covered_ghosts<Law>(context.engine, level.number());
    }
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      Halos<Law>(level, own).pack_states(Block(level, own).states);
    });
    level.ghost_mail.exchange(context.team);
    sweep_and_exchange(context.team, level, [&](int own, int thread) {
      locating_errors(context, level, own, step.time, [&] {
        collide_block(context, level, own, step, around, context.workspaces[thread]);
      });
    });
  }

  void sample_ring(const SchemeContext<Law>& context, const Blocks& coarse, int own,
                   RingFaces<Law> ring, const LevelStep<Law>& step,
                   ParcelOf<Law> parcel) const final {
    sample_ring_faces(context.law, Block(coarse, own), ring, step.settings.link_speed,
                      {parcel, ring});
  }

  void receive_reflux(const SchemeContext<Law>& /*context*/, const Blocks& coarse, int own,
                      RingFaces<Law> ring, ParcelOf<Law> parcel) const final {
    receive_from_finer<Law>(Block(coarse, own), ring, parcel);
  }

  void stream(SchemeContext<Law>& context, Blocks& level, const LevelStep<Law>& /*step*/,
              const Surroundings<Law>& /*around*/) const final {
    context.team.for_each(level.blocks.size(), [&](int own, int /*thread*/) {
      const Block block(level, own);
      Halos<Law>(level, own).unpack_crossings(block);
      block.complete_edges();
    });
  }

  void plan_next_mesh(SchemeContext<Law>& context) const final {
    for (Blocks& level : context.engine.next().levels) {
      context.team.attempt([&] {
        Halos<Law>::plan(context.team, level);
        std::size_t room = 0;
        level.room_starts.clear();
        for (const auto& block : level.blocks) {
          level.room_starts.push_back(room);
          room += Block::room_for(block.plan->sweep);
        }
        level.room.fit(room);
      });
    }
  }

 private:
  static void collide_block(const SchemeContext<Law>& context, const Blocks& level, int own,
                            const LevelStep<Law>& step, const Surroundings<Law>& around,
                            Workspace<Law>& workspace) {
    const Law& law = context.law;
    const int number = level.number();
    const double link_speed = step.settings.link_speed;
    const Block block(level, own);
    const Halos<Law> halos(level, own);
    const ClosedFaces<Law> closed = around.closed_faces(own);

    halos.unpack_states(block.states);
    if (number > 0) {
      LevelEdge<Law>(context, level, own, step).fill_ghosts();
    }
    const OpenSides* sides = fill_side_ghosts(law, block, closed, around, workspace.open_sides);
    if (number + 1 < context.engine.mesh().depth()) {
      RingProfiles<Law>(law, block, link_speed).find(context.engine.mesh().interfaces[number], own);
    }

    workspace.extremes.include({sweep_limited(law, block, sides, link_speed, workspace.scratch)});

    supply_sides(law, block, closed, link_speed,
                 Measure<dimension>{context.geometry(number)}.unit(), workspace.budget.inflow);
    halos.pack_crossings(block);
    if (number > 0) {
      LevelEdge<Law>(context, level, own, step).cross();
    }
  }

  void split(const SchemeContext<Law>& context, const Box<dimension>& cells,
             const ParentsOf<Law>& parents, const RegridOperators<Law>& operators,
             typename Base::Families take) const final {
    List<typename Fields::Record> children(power(context.grid.ratio, dimension));
    List<State<Law>> states(children.size());
    for_each_index(cells, [&](const Index<dimension>& cell) {
      operators.split_state(parents.record(cell).template take<State<Law>>(),
                            parent_slopes<Fields>(context.law, parents, cell,
                                                  [](const auto& record) { return record[0]; }),
                            states.data());
      for (std::size_t i = 0; i < states.size(); ++i) {
        children[i] = {states[i]};
      }
      take(cell, children.data());
    });
  }
};

}  // namespace vlbm::detail
