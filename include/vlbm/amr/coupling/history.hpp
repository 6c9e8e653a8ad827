// What BGK's ring cells sent a step earlier. It is still in the other slot of each face, since no
// leaf lies beyond to overwrite it.
#pragma once

#include "vlbm/amr/coupling/slopes.hpp"
#include "vlbm/amr/level_stack.hpp"

namespace vlbm::detail {

/// Visits (own block, face) for this rank's ring faces on the coarse side of an interface.
void for_each_ring_face(auto& interface, const auto& visit) {
  for (int own = 0; own < std::ssize(interface.by_coarse_block); ++own) {
    for (const int i : interface.by_coarse_block[own]) {
      for (auto& face : interface.transfers[i].faces) {
        visit(own, face);
      }
    }
  }
}

/// Only BGK needs a history.
template <ConservationLaw Law>
int interfaces_with_history(const MeshData<Law>& mesh) {
  return mesh.storage() == Storage::populations ? mesh.depth() - 1 : 0;
}

/// The slots that hold the history, by the link into the fine level.
template <ConservationLaw Law>
LinkFields<Law> ring_history(const LevelData<Law>& coarse, int own) {
  return coarse.link_faces(own).entering.reversed();
}

template <ConservationLaw Law>
bool has_history(const Interface<Law>& interface, const RingFace<Law::dimension>& face) {
  return interface.stepped || !face.is_new;
}

/// Of a swept block. speed_ratio is the link speed of this step over that of the last.
template <ConservationLaw Law>
VLBM_INLINE RingSample<Law> sample_ring(const Law& law, const LinkFaces<Law>& faces,
                                        const Index<Law::dimension>& stride,
                                        const RingFace<Law::dimension>& face, bool with_history,
                                        double speed_ratio) {
  using Links = Lattice<Law::dimension>;
  const int back = Links::opposite(face.link);
  const State<Law> g = faces.sent(face.link, face.coarse);
  RingSample<Law> sample{g, g, {}};
  for (int i = 0; i < sample.slopes.size; ++i) {
    const int axis = tangential_axis(Links::axis(face.link), i);
    sample.slopes[i] = slope_between(
        g, face.neighbours[Links::link(axis, -1)], face.neighbours[Links::link(axis, 1)],
        [&](int sign) { return faces.sent(face.link, face.coarse + sign * stride[axis]); },
        [&] { return law.mirror(g, axis); });
  }
  // After a leap of the link speed, the correction below would magnify f - f_eq.
  if (with_history && speed_ratio <= 2) {
    sample.sent_before = faces.entering[back].read(face.coarse);
    if (speed_ratio != 1) {
      // The flux part of f scales with 1 / c. Left in, a change of c would disturb a uniform flow.
      const State<Law> flux_part = 0.5 * (g - faces.sent(back, face.coarse));
      sample.sent_before += (1 - speed_ratio) * flux_part;
    }
  }
  return sample;
}

/// Finds the faces that were ring faces already when the cells `before` were refined.
template <ConservationLaw Law>
void find_lasting_faces(const Context<Law>& context, MeshData<Law>& mesh, int number,
                        const Region<Law::dimension>& before) {
  Interface<Law>& interface = mesh.interfaces[number];
  const LevelData<Law>& coarse = mesh.levels[number];
  context.team.for_each(interface.by_coarse_block.size(), [&](int own, int /*thread*/) {
    for (const int i : interface.by_coarse_block[own]) {
      for (RingFace<Law::dimension>& face : interface.transfers[i].faces) {
        const auto cell = coarse.layout->cell_at(coarse.first + own, face.coarse);
        const auto faced =
            context.grid.wrapped(number, cell + Lattice<Law::dimension>::step(face.link));
        face.is_new = !before.contains(faced) || before.contains(cell);
      }
    }
  });
}

}  // namespace vlbm::detail
