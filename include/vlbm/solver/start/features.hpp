// Gives a run the boundaries and features of its set-up, and refuses those that do not go together.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <variant>
#include <vector>

#include "vlbm/core/numbers/times.hpp"
#include "vlbm/level/context.hpp"
#include "vlbm/solver/start/validation.hpp"

namespace vlbm::detail {

/// Gives the scheme that the set-up names, or the form of it that its features need.
template <ConservationLaw Law>
[[gnu::cold]] std::shared_ptr<const Scheme<Law>> scheme_for(const Setup<Law>& setup) {
  const auto& named = inner_of(setup.relaxation);
  const BodyKernel<Law>& bodies = inner_of(setup.bodies);
  for (const MakeScheme<Law> make :
       {inner_of(setup.source).scheme, inner_of(setup.gravity).passes.scheme,
        inner_of(setup.transport.viscosity).scheme, inner_of(setup.coordinates).scheme,
        bodies.list.empty() ? nullptr : bodies.scheme}) {
    if (make != nullptr && named->traits().storage == Storage::states) {
      return make();
    }
  }
  return named;
}

/// A source that is a Gravity stays a source only where it cannot be balanced.
template <ConservationLaw Law>
[[gnu::cold]] void choose_gravity(const GravityKernel<Law>& given, Context<Law>& context) {
  const bool limited = context.storage() == Storage::moments;
  if (given) {
    require(limited,
            "`gravity` needs the limited collision: with any other, give Gravity as the `source`");
    require(given.passes.has_no_seam(context, given),
            "the potential differs between two periodic sides, but must be the same there: give a "
            "pull along a periodic axis as the `source`");
    context.gravity = given;
  } else if (const auto& uniform = context.source.as_gravity;
             uniform && limited && uniform.passes.has_no_seam(context, uniform)) {
    context.gravity = uniform;
    context.source = {};
  }
}

template <ConservationLaw Law>
[[gnu::cold]] void choose_transport(const Setup<Law>& setup, Context<Law>& context) {
  const Transport<Law>& given = setup.transport;
  context.transport = inner_of(given.viscosity);
  const bool viscous = static_cast<bool>(context.transport);
  require(
      !viscous || context.storage() == Storage::moments,
      "there is a viscosity, but only the limited collision is stable with one: use the default "
      "`relaxation`, LimitedCollision");
  validate_coefficient("the bulk viscosity", given.bulk_viscosity);
  require(viscous || given.bulk_viscosity == 0,
          "there is a bulk viscosity, but no viscosity: set that too, to 0 if need be");
  require(given.prandtl > 0 && given.schmidt > 0,
          "the Prandtl number is {} and the Schmidt number {}, but both must be above 0: infinity "
          "turns that diffusion off",
          given.prandtl, given.schmidt);
  context.transport.rule.prandtl = given.prandtl;
  context.transport.rule.bulk_viscosity = given.bulk_viscosity;
  context.transport.rule.schmidt = given.schmidt;

  using NoSlip = NoSlipWall<Law::dimension>;
  for (int link = 0; link < std::ssize(context.sides); ++link) {
    if (const auto* wall = std::get_if<NoSlip>(&context.sides[link].constant)) {
      validate_wall(*wall, Lattice<Law::dimension>::axis(link), viscous);
    }
  }
  if (const auto wall = no_slip_wall(setup.obstacle.surface, viscous)) {
    context.obstacle_surface = *wall;
  }
}

/// The side at radius 0 has no area, and mirrors whatever the set-up says of it.
template <ConservationLaw Law>
[[gnu::cold]] void choose_coordinates(const RadialKernel<Law>& given, Context<Law>& context) {
  constexpr int last = Law::dimension - 1;
  if (!given) {
    return;
  }
  require(context.storage() == Storage::moments,
          "radial `coordinates` need the limited collision: use the default `relaxation`");
  require(context.domain.lower[last] >= 0,
          "{} is the radius and starts at {}, but must start at 0 or above: keep the domain on one "
          "side of the centre",
          "xy"[last], context.domain.lower[last]);
  require(!context.grid.periodic[last],
          "{} is the radius, and cannot be periodic: give its sides another boundary", "xy"[last]);
  context.radial = given;
  if (context.domain.lower[last] == 0) {
    context.sides[2 * last] = {.constant = Wall{}, .varying = {}, .fit = {}};
    context.grid.wall[2 * last] = true;
  }
}

/// This comes last, since it cuts the grid. It is collective.
template <ConservationLaw Law>
[[gnu::cold]] void add_bodies(const Setup<Law>& setup, Context<Law>& context) {
  const BodyKernel<Law>& given = inner_of(setup.bodies);
  if (given.list.empty()) {
    return;
  }
  require(context.storage() == Storage::moments,
          "`bodies` need the limited collision: use the default `relaxation`, or an `obstacle`");
  require(
      !setup.obstacle.contains,
      "there are `bodies` and an `obstacle`, but a run takes one kind: make the obstacle a body");
  context.bodies = given.make(context, given.list, [&](const Point<Law::dimension>& x) {
    return inner_of(setup.initial).at(setup.law, x);
  });
}

/// A face counts as a wall, for ghost cells and slopes, if a function makes it one at the start and
/// after every switch.
template <ConservationLaw Law>
[[gnu::cold]] auto lasting_walls(const Setup<Law>& setup, const Context<Law>& context) {
  std::vector<double> times{0};
  for (const double time : setup.switch_times) {
    times.push_back(std::isfinite(time) ? just_after(time) : 0);
  }
  return [times, law = setup.law, initial = inner_of(setup.initial), sides = context.sides,
          domain = context.domain,
          ratio = context.grid.ratio](int level, const Index<Law::dimension>& cell, int link) {
    const BoundaryRule<Law>& rule = sides[link];
    if (!rule.may_give_wall) {
      return false;
    }
    const Geometry<Law::dimension> geometry(domain, power(ratio, level));
    const auto outside = geometry.centre(cell + Lattice<Law::dimension>::step(link));
    try {
      const State<Law> inside =
          rule.reads_inside ? initial.at(law, geometry.centre(cell)) : State<Law>{};
      return std::all_of(times.begin(), times.end(), [&](double time) {
        return is_wall<Law>(rule.varying({outside, time, geometry.width, inside}));
      });
    } catch (...) {
      return false;  // the step that meets the same fault reports it
    }
  };
}

template <ConservationLaw Law>
[[gnu::cold]] void add_features(const Setup<Law>& setup, Context<Law>& context) {
  using Links = Lattice<Law::dimension>;
  context.source = inner_of(setup.source);
  for (int link = 0; link < Links::links; ++link) {
    const auto& sides = Links::sign(link) < 0 ? setup.boundaries.lower : setup.boundaries.upper;
    const BoundaryRule<Law>& rule = context.sides[link] = inner_of(sides[Links::axis(link)]);
    if (rule.fit) {
      context.sides[link].varying =
          rule.fit(setup.law,
                   {Links::axis(link), Links::sign(link),
                    setup.domain.upper[Links::axis(link)] - setup.domain.lower[Links::axis(link)]});
    }
    context.grid.periodic[Links::axis(link)] = rule.periodic;
    context.grid.wall[link] = is_wall<Law>(rule.constant);
  }
  choose_coordinates(inner_of(setup.coordinates), context);
  context.grid.is_wall_face = lasting_walls(setup, context);
  choose_gravity(inner_of(setup.gravity), context);
  choose_transport(setup, context);
  context.unequal = context.gravity ? context.gravity.passes.unequal : context.radial.unequal;
  add_bodies(setup, context);
  context.engine.memory().scratch_arrays = Law::components;
  context.engine.memory().other_arrays = (context.gravity ? 1 : 0) + (context.radial ? 1 : 0);
}

}  // namespace vlbm::detail
