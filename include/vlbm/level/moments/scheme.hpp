// The form of the limited collision that stores moments, on the engine. Runs with a source,
// gravity, viscosity, radial geometry or bodies take it. Those are its terms, so it needs the whole
// Context.
#pragma once

#include <cstddef>
#include <memory>

#include "vlbm/core/language/list.hpp"
#include "vlbm/level/moments/block_step.hpp"
#include "vlbm/level/moments/regrid.hpp"
#include "vlbm/level/moments/ring.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
class MomentScheme final : public RecordScheme<Law, MomentFields<Law>> {
  static constexpr int dimension = Law::dimension;
  using Blocks = BlocksOf<Law>;
  using Fields = MomentFields<Law>;
  using Record = typename Fields::Record;
  using Base = RecordScheme<Law, Fields>;

 public:
  MomentScheme() : Base({.storage = Storage::moments, .regrid_steps = {32, 16, 8}}) {}

  [[nodiscard]] CellFormat<dimension> format() const final {
    return {
        .record = Fields::parts * Law::components, .streamed = Law::components, .keeps_rows = true};
  }

  void collide(SchemeContext<Law>& shared, Blocks& blocks, const LevelStep<Law>& step,
               const Surroundings<Law>& around) const final {
    Context<Law>& context = whole(shared);
    LevelData<Law>& level = context.levels[blocks.number()];
    // The collision reads its neighbours as they are now.
    context.team.for_each(level.blocks.size(), [&](int own, int thread) {
      if (around.changes_states()) {
        note_states_before_source(level.edge_faces(own));
        around.before_collision(own, thread);
      }
      Halos<Law>(blocks, own).pack_states(level.moments(own)[0]);
    });
    blocks.ghost_mail.exchange(context.team);

    const LimitedKernel<Law> kernel = kernel_for(context);
    sweep_and_exchange(context.team, blocks, [&](int own, int thread) {
      locating_errors(context, blocks, own, step.time, [&] {
        collide_limited_block(context, level, own, thread, kernel, {step.settings});
      });
      if (level.number() > 0 && context.gravity) {
        context.gravity.passes.cross_interface(context, level, own, thread, step);
      } else if (level.number() > 0) {
        cross_interface(context, blocks, own, level.edge_faces(own), step.substep);
      }
    });
  }

  void sample_ring(const SchemeContext<Law>& shared, const Blocks& coarse, int own,
                   RingFaces<Law> ring, const LevelStep<Law>& step,
                   ParcelOf<Law> parcel) const final {
    const Law law = shared.law;
    const EdgeFaces<Law> block = whole(shared).levels[coarse.number()].edge_faces(own);
    const double link_speed = step.settings.link_speed;
    const bool with_source = static_cast<bool>(whole(shared).source);
    for (const RingFace<dimension>& face : ring) {
      sample_ring_face(law, block, face, link_speed, with_source).put_into(parcel);
    }
  }

  void receive_reflux(const SchemeContext<Law>& shared, const Blocks& coarse, int own,
                      RingFaces<Law> ring, ParcelOf<Law> parcel) const final {
    receive_from_finer<Law>(whole(shared).levels[coarse.number()].edge_faces(own), ring, parcel);
  }

  void stream(SchemeContext<Law>& shared, Blocks& blocks, const LevelStep<Law>& step,
              const Surroundings<Law>& around) const final {
    Context<Law>& context = whole(shared);
    const LevelData<Law>& level = context.levels[blocks.number()];
    const bool cut = context.measure(level.number()).cut_cells != nullptr;
    if (cut) {
      context.bodies->advance(context, level, step);
    }
    const LimitedKernel<Law> kernel = kernel_for(context);
    context.team.for_each(level.blocks.size(), [&](int own, int thread) {
      Halos<Law>(blocks, own).unpack_crossings(level.edge_faces(own));
      kernel.stream_edges(context.law, level.edge_faces(own), step.settings.link_speed,
                          context.account(level, own, thread));
      if (cut) {
        context.bodies->store(level, own);
      }
      around.after_streaming(own, thread);
    });
  }

  void average(const SchemeContext<Law>& shared, const Blocks& fine,
               const Supply<dimension>& supply, const RegridOperators<Law>& operators,
               ParcelOf<Law> parcel) const final {
    if (whole(shared).radial || whole(shared).gravity) {
      whole(shared).unequal.average(whole(shared), fine, supply, operators, parcel);
    } else {
      Base::average(shared, fine, supply, operators, parcel);
    }
  }

  void plan_next_mesh(SchemeContext<Law>& shared) const final {
    Context<Law>& context = whole(shared);
    for (LevelData<Law>& level : context.next_levels) {
      context.team.attempt([&] { Halos<Law>::plan(context.team, *level.store); });
      plan_packs(context, level.number());
    }
  }

 private:
  static Context<Law>& whole(SchemeContext<Law>& shared) {
    return static_cast<Context<Law>&>(shared);
  }
  static const Context<Law>& whole(const SchemeContext<Law>& shared) {
    return static_cast<const Context<Law>&>(shared);
  }

  static LimitedKernel<Law> kernel_for(const Context<Law>& context) {
    if (context.transport) {
      return context.transport.limited[context.gravity ? 1 : 0];
    }
    if (context.gravity) {
      return context.gravity.passes.limited;
    }
    return context.radial ? context.radial.limited : limited_kernel<Law, PlainTerms<Law>>();
  }

  /// It splits the state. The differences stand for a slope, which children share.
  void split(const SchemeContext<Law>& context, const Box<dimension>& cells,
             const ParentsOf<Law>& parents, const RegridOperators<Law>& operators,
             typename Base::Families take) const final {
    List<State<Law>> states(power(context.grid.ratio, dimension));
    List<Record> children(states.size());
    for_each_index(cells, [&](const Index<dimension>& cell) {
      split_state<Law>(whole(context), parents, cell, operators, states);
      const auto parent = parents.record(cell).template take<Record>();
      const Record inherited =
          off_equilibrium<Fields>(context.law, parent, operators.link_speed) / context.grid.ratio;
      for (std::size_t i = 0; i < states.size(); ++i) {
        children[i] =
            Fields::in_equilibrium(context.law, states[i], operators.link_speed) + inherited;
      }
      take(cell, children.data());
    });
  }
};

/// Each of those features names this, so that no other program compiles it.
template <ConservationLaw Law>
std::shared_ptr<const Scheme<Law>> moment_scheme() {
  return std::make_shared<MomentScheme<Law>>();
}

}  // namespace vlbm::detail
