// What acts on a level in one step besides its scheme: the boundaries, and the source's two halves.
#pragma once

#include "vlbm/level/context.hpp"
#include "vlbm/schemes/bad_state.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
class LevelSurroundings final : public Surroundings<Law> {
 public:
  /// The boundaries must have been sampled.
  LevelSurroundings(Context<Law>& context, const LevelData<Law>& level, const LevelStep<Law>& step)
      : context_(context), level_(level), step_(step) {}

  [[nodiscard]] ClosedFaces<Law> closed_faces(int own) const final {
    return context_.closed_faces(level_, own);
  }
  [[nodiscard]] TransverseTerms<Law> transverse_terms(int link) const final {
    return context_.sides[link].transverse_terms;
  }
  [[nodiscard]] bool changes_states() const final { return static_cast<bool>(context_.source); }

  void before_collision(int own, int thread) const final {
    add_half_source(own, thread, step_.time, step_.settings.old_link_speed);
  }

  void after_streaming(int own, int thread) const final {
    add_half_source(own, thread, step_.time + step_.duration / 2, step_.settings.link_speed);
  }

 private:
  void add_half_source(int own, int thread, double start, double link_speed) const {
    if (context_.source) {
      locating_errors(context_, *level_.store, own, start, [&] {
        context_.source.apply(context_.law, context_.placed(level_, own),
                              {{start, step_.duration / 2}, link_speed},
                              context_.account(level_, own, thread));
      });
    }
  }

  Context<Law>& context_;
  const LevelData<Law>& level_;
  const LevelStep<Law>& step_;
};

}  // namespace vlbm::detail
