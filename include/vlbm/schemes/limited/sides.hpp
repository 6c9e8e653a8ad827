// The limited collision at the domain's sides. Each face has a ghost cell: a wall's is the mirror
// image, an outflow's is what the cell sees on its other side, and a given state is one itself.
#pragma once

#include <variant>

#include "vlbm/schemes/limited/batch.hpp"
#include "vlbm/schemes/limited/block.hpp"
#include "vlbm/schemes/step.hpp"

namespace vlbm::detail {

/// Gives the change over a cell's width of each velocity along its own axis, as far as a side
/// takes it up.
template <GasDynamics Law>
Point<Law::dimension> steps_along_side(const Law& law, const LimitedBlock<Law>& block,
                                       const EdgeCell& cell, OpenSides open, int normal) {
  Point<Law::dimension> steps{};
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const auto velocity = [&](int link) -> double {
      return law.velocity(has_bit(open.outflow | open.given, link)
                              ? block.states.read(cell.offset)
                              : block.neighbour(law, cell, link))[axis];
    };
    steps[axis] =
        axis == normal ? 0 : (unfused(velocity(2 * axis + 1)) - unfused(velocity(2 * axis))) / 2;
  }
  // Shear that hardly moves is hardly damped, and a side that took up all of it would ring.
  const State<Law> w = block.states.read(cell.offset);
  const double mach = abs(law.velocity(w)[normal]) / law.sound_speed(w);
  return min(0.7 + 3 * mach, 1) * steps;
}

/// It comes after all other ghost cells. It gives the kinds of the edge cells' faces, or null if
/// none is open.
template <ConservationLaw Law>
const OpenSides* fill_side_ghosts(const Law& law, const LimitedBlock<Law>& block,
                                  const ClosedFaces<Law>& closed, const Surroundings<Law>& around,
                                  List<OpenSides>& sides) {
  using Links = Lattice<Law::dimension>;
  sides.clear();
  closed.for_each_side([&](const Face& face, const Condition<Law>& condition) {
    const int ghost = face.offset + block.step(face.link);
    const State<Law> w = block.states.read(face.offset);
    if (is_wall<Law>(condition)) {
      block.states.write(ghost, law.mirror(w, Links::axis(face.link)));
      return;
    }
    const auto* given = std::get_if<State<Law>>(&condition);
    block.states.write(ghost, given != nullptr ? *given : w);
    sides.resize(block.plan->edges.size());
    OpenSides& open = sides[block.plan->edge_of(face.offset)];
    (given != nullptr ? open.given : open.outflow) |= static_cast<LinkBits>(1U << face.link);
  });
  if (sides.empty()) {
    return nullptr;
  }
  closed.for_each_side([&](const Face& face, [[maybe_unused]] const Condition<Law>& condition) {
    const int ghost = face.offset + block.step(face.link);
    const int edge = block.plan->edge_of(face.offset);
    const EdgeCell& cell = block.plan->edges[edge];
    if (has_bit(sides[edge].outflow, face.link)) {
      block.states.write(ghost, block.neighbour(law, cell, Links::opposite(face.link)));
    } else if constexpr (GasDynamics<Law>) {
      const auto turned = around.transverse_terms(face.link);
      if (turned != nullptr && has_bit(sides[edge].given, face.link)) {
        const auto steps = steps_along_side(law, block, cell, sides[edge], Links::axis(face.link));
        block.states.write(ghost,
                           turned(law, std::get<State<Law>>(condition), face.link, steps, 0));
      }
    }
  });
  return sides.data();
}

/// Supplies a swept block's faces on sides and solids, and books what crosses them.
template <ConservationLaw Law>
void supply_sides(const Law& law, const LimitedBlock<Law>& block, const ClosedFaces<Law>& closed,
                  double link_speed, double volume, ExactTotals<Law>& inflow) {
  using Links = Lattice<Law::dimension>;
  struct Inlet {
    int cell;
    int link;  ///< inward
  };
  const auto let_in = [&](const FaceBatch<Law, Inlet>& faces) {
    CellPack<Law> ghosts;
    CellPack<Law> inside;
    derive_pack(law, faces.gather([&](const Inlet& face) {
      return block.states.read(face.cell - block.step(face.link));
    }),
                ghosts);
    derive_pack(law, faces.gather([&](const Inlet& face) { return block.states.read(face.cell); }),
                inside);
    Lanes<typename Law::Real, Law::components> entering(sent_by_ghosts(
        law, faces, ghosts, inside, [&](int /*link*/) { return numbers_of(ghosts); }, link_speed));
    for (int lane = 0; lane < faces.size(); ++lane) {
      block.receive(faces[lane].link, faces[lane].cell, entering.get(lane));
    }
  };
  FaceBatch<Law, Inlet> inlets;
  closed.for_each_side([&](const Face& face, const Condition<Law>& condition) {
    if (std::holds_alternative<State<Law>>(condition)) {
      inlets.add({face.offset, Links::opposite(face.link)}, let_in);
    }
  });
  inlets.finish(let_in);

  // An open face now holds its net outflow, so nothing more enters there.
  closed.supply(
      law, block,
      [](const Condition<Law>& /*condition*/, const Face& /*face*/) { return State<Law>{}; },
      [volume](const Face& /*face*/) { return volume; }, inflow);
}

}  // namespace vlbm::detail
