// A coarse face and its fine faces lie at different heights. The ring cell gets the energy that
// mass gains between them, so that the total is conserved.
#pragma once

#include <utility>

#include "vlbm/level/gravity/potential_field.hpp"
#include "vlbm/schemes/coupling/ring.hpp"

namespace vlbm::detail {

template <GasDynamics Law>
void cross_interface_under_gravity(Context<Law>& context, const LevelData<Law>& fine, int own,
                                   int thread, const LevelStep<Law>& step) {
  using Links = Lattice<Law::dimension>;
  const int number = fine.number();
  const EdgeFaces<Law> faces = fine.edge_faces(own);
  const CellPotential<Law> coarse(context, number - 1);
  const SourceAccount<Law> account = context.account(fine, own, thread);
  const auto measure = context.measure(number);
  const LinkFactors<Law::dimension, typename Law::Real> factors(step.settings.link_speed,
                                                                step.settings.link_speed);
  const RingFace<Law::dimension>* last_face = nullptr;
  double coarse_height = 0;
  const auto with_work = [&](const auto& face, int cell, State<Law> leaving,
                             const State<Law>& entering) {
    const int outward = Links::opposite(face.link);
    if (std::exchange(last_face, &face) != &face) {
      const auto covered = fine.layout->cell_at(fine.first + own, cell) / context.grid.ratio;
      coarse_height = (double{coarse(covered)} + coarse(covered + Links::step(outward))) / 2;
    }
    const double height =
        (double{faces.potential[cell]} + faces.potential[cell + faces.plan->steps[outward]]) / 2;
    State<Law> work{};
    work[Law::energy] = static_cast<typename Law::Real>((leaving - entering)[Law::density] *
                                                        (height - coarse_height));
    const State<Law> passed_on = admissibly_changed(
        context.law, leaving, work, outward, static_cast<typename Law::Real>(factors.full_weight),
        factors.half_slowness);
    const double area = measure.area(fine.layout->cell_at(fine.first + own, cell), outward);
    account.totals->add(passed_on - leaving, account.volume_share * area);
    return passed_on;
  };
  cross_interface(context, *fine.store, own, faces, step.substep, with_work);
}

}  // namespace vlbm::detail
