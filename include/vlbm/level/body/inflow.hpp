// A side whose state depends on position. The gas beyond it has a slope, which keeps it second
// order.
#pragma once

#include <variant>

#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/level/boundary/faces.hpp"
#include "vlbm/level/moments/edge_faces.hpp"

namespace vlbm::detail {

/// Adds to a population from a ghost cell what the change from its centre to the face does.
template <ConservationLaw Law, std::floating_point Real>
State<Law> with_slope(const Law& law, const State<Law>& g, const State<Law>& ghost,
                      const State<Law>& at_face, const State<Law>& inside, int inward,
                      const LinkFactors<Law::dimension, Real>& factors) {
  const State<Law> change = at_face - ghost;
  const auto is_smooth = [&](Real reach) {
    return admissible_factor(law, ghost, reach * change, least_share) == 1;
  };
  if (change == State<Law>{} || !is_smooth(4) || !is_smooth(-4)) {
    return g;
  }
  Linearisation<Law, Real> linearised;
  linearised.centre_on(law, ghost);
  const auto side = side_towards(law, linearised, inside, inward, factors);
  const State<Law> b = linearised.to_basis(change);
  State<Law> response =
      link_response<Law>(linearised, b, inward, side.weight, factors.half_slowness);
  State<Law> spared_before{};
  linearised.spare_slow_waves(spared_before, side, inward, {});
  linearised.spare_slow_waves(response, side, inward, b);
  response -= spared_before;
  // Scalars must stay within their bounds.
  std::fill(response.begin() + first_scalar<Law>(), response.end(), 0);
  return admissibly_changed(law, g, linearised.to_conserved(response), inward, side.weight,
                            factors.half_slowness);
}

/// Gives what enters through a side of the domain in place of `g`. Without bodies a function may
/// count on being asked only at the centres of cells. Under gravity the slope is the hydrostatic
/// one.
template <ConservationLaw Law, std::floating_point Real>
State<Law> entering_with_slope(const Context<Law>& context, const LevelData<Law>& level, int own,
                               const Face& face, const Condition<Law>& condition,
                               const State<Law>& g,
                               const LinkFactors<Law::dimension, Real>& factors) {
  using Links = Lattice<Law::dimension>;
  const auto* ghost = std::get_if<State<Law>>(&condition);
  if (ghost == nullptr || !context.sides[face.link].follows_position() || context.gravity) {
    return g;
  }
  const auto describe = [&]() -> BoundaryFace<Law> {
    const auto geometry = context.geometry(level.number());
    const auto centre = geometry.centre(level.layout->cell_at(level.first + own, face.offset));
    return {centre + (0.5 + past_face) * geometry.width * cast<double>(Links::step(face.link)),
            level.boundary_time,
            geometry.width,
            {}};
  };
  Condition<Law> at_face;
  ask_side(context, level.number(), face.link, describe, at_face);
  const auto* w = std::get_if<State<Law>>(&at_face);
  return w == nullptr
             ? g
             : with_slope(context.law, g, *ghost, *w, level.moments(own)[0].read(face.offset),
                          Links::opposite(face.link), factors);
}

}  // namespace vlbm::detail
