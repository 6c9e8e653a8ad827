// A coarse face and its fine faces lie at different heights. The ring cell gets the energy that
// mass gains between them, so that the total is conserved.
#pragma once

#include <utility>

#include "vlbm/amr/coupling/transfers.hpp"
#include "vlbm/level/limited/potential_field.hpp"

namespace vlbm::detail {

template <int Ratio, IsEuler Law>
void cross_interface_under_gravity(LevelStack<Law>& stack, const LevelData<Law>& fine, int own,
                                   int thread, int substep, double link_speed) {
  using Links = Lattice<Law::dimension>;
  const int number = fine.number();
  const EdgeFaces<Law> faces = fine.edge_faces(own);
  const CellPotential<Law> coarse(stack.context, number - 1);
  const SourceAccount<Law> account = stack.context.account(fine, own, thread);
  const auto measure = stack.context.measure(number);
  const LinkFactors<Law::dimension, typename Law::Real> factors(link_speed, link_speed);
  const RingFace<Law::dimension>* last_face = nullptr;
  double coarse_height = 0;
  const auto with_work = [&](const auto& face, int cell, State<Law> leaving,
                             const State<Law>& entering) {
    const int outward = Links::opposite(face.link);
    if (std::exchange(last_face, &face) != &face) {
      const auto covered = fine.layout->cell_at(fine.first + own, cell) / Ratio;
      coarse_height = (double{coarse(covered)} + coarse(covered + Links::step(outward))) / 2;
    }
    const double height =
        (double{faces.potential[cell]} + faces.potential[cell + faces.plan->steps[outward]]) / 2;
    State<Law> work{};
    work[Law::energy] = static_cast<typename Law::Real>((leaving - entering)[Law::density] *
                                                        (height - coarse_height));
    const State<Law> passed_on = admissibly_changed(
        stack.context.law, leaving, work, outward,
        static_cast<typename Law::Real>(factors.full_weight), factors.half_slowness);
    const double area = measure.area(fine.layout->cell_at(fine.first + own, cell), outward);
    account.totals->add(passed_on - leaving, account.volume_share * area);
    return passed_on;
  };
  cross_interface<Ratio>(stack.interfaces[number - 1], own, faces, fine.layout->shape.stride,
                         substep, with_work);
}

/// For a block of a refined level that has just been swept.
template <int Ratio, ConservationLaw Law>
void cross_to_coarser(LevelStack<Law>& stack, const LevelData<Law>& fine, int own, int thread,
                      int substep, double link_speed) {
  if constexpr (IsEuler<Law>) {
    if (stack.context.gravity) {
      cross_interface_under_gravity<Ratio>(stack, fine, own, thread, substep, link_speed);
      return;
    }
  }
  with_faces(fine, own, [&](const auto& faces) {
    cross_interface<Ratio>(stack.interfaces[fine.number() - 1], own, faces,
                           fine.layout->shape.stride, substep,
                           [](const auto& /*face*/, int /*cell*/, const State<Law>& leaving,
                              const State<Law>& /*entering*/) { return leaving; });
  });
}

}  // namespace vlbm::detail
