// Supplies the populations that enter through the domain's sides and from obstacles, and keeps
// account of what crosses there.
#pragma once

#include <concepts>
#include <variant>

#include "vlbm/level/boundary.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/schemes/bad_state.hpp"

namespace vlbm::detail {

/// This distance is in cell widths. A function that is asked at a face is still asked outside the
/// domain.
inline constexpr double past_face = 1e-6;

/// Finds what a side of the domain is at one face. A Primitive becomes a State. Only a function is
/// given the face, from describe().
template <ConservationLaw Law, std::invocable Describe>
VLBM_INLINE void ask_side(const Context<Law>& context, int level, int link,
                          const Describe& describe, Condition<Law>& condition) {
  const BoundaryRule<Law>& rule = context.sides[link];
  condition = rule.varying ? rule.varying(describe()) : rule.constant;
  if constexpr (HasPrimitive<Law>) {
    if (const auto* primitive = std::get_if<typename Law::Primitive>(&condition)) {
      condition = context.law.conserved(*primitive);
    }
  }
  if (const auto* wall = std::get_if<NoSlipWall<Law::dimension>>(&condition)) {
    validate_wall(*wall, Lattice<Law::dimension>::axis(link), static_cast<bool>(context.transport));
  }
  if (const auto* w = std::get_if<State<Law>>(&condition);
      w != nullptr && !is_valid_input(context.law, *w)) {
    const BoundaryFace<Law> face = describe();
    fail_at(level, face.outside, face.time,
            describe_state(context.law, *w, "the boundary's state"));
  }
}

/// Asks the boundaries before anything moves, so that a callable that throws leaves the level whole
/// and a fast inflow is known in time.
template <ConservationLaw Law>
void sample_boundaries(Context<Law>& context, LevelData<Law>& level, double time) {
  const auto geometry = context.geometry(level.number());
  level.boundary_time = time;
  context.team.for_each(level.blocks.size(), [&](int own, int thread) {
    Block<Law>& block = level.blocks[own];
    double& fastest = context.workspaces[thread].extremes.wave_speed;
    block.conditions.resize(level.plan(own).boundary_faces.size());
    auto condition = block.conditions.begin();
    for (const Face& face : level.plan(own).boundary_faces) {
      const auto describe = [&]() -> BoundaryFace<Law> {
        return {geometry.centre(level.layout->cell_at(level.first + own, face.offset) +
                                Lattice<Law::dimension>::step(face.link)),
                time, geometry.width,
                context.sides[face.link].reads_inside ? context.state(level, own, face.offset)
                                                      : State<Law>{}};
      };
      ask_side(context, level.number(), face.link, describe, *condition);
      if (const auto* w = std::get_if<State<Law>>(&*condition++)) {
        fastest = max(fastest, limiting_speed(context.law, *w, context.scheme->traits().sums_axes));
      }
    }
  });
}

}  // namespace vlbm::detail
