// What a scheme works on: the law, the engine, and room for what each thread finds.
#pragma once

#include <span>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/engine/engine.hpp"
#include "vlbm/geometry/cells/domain.hpp"
#include "vlbm/physics/exact_totals.hpp"

namespace vlbm::detail {

/// The largest values that a pass over cells met.
template <ConservationLaw Law>
struct Extremes {
  double wave_speed = 0;  ///< with what diffusion adds
  State<Law> flux_scale{};
  double diffusion_speed = 0;

  void include(const Extremes& other) {
    wave_speed = max(wave_speed, other.wave_speed);
    flux_scale = max(flux_scale, other.flux_scale);
    diffusion_speed = max(diffusion_speed, other.diffusion_speed);
  }
};

/// These are a cell's faces on the domain's sides that are open in this step.
struct OpenSides {
  LinkBits outflow = 0;
  LinkBits given = 0;
};

/// One thread gathers and scribbles here, a cache line apart from the next thread.
template <ConservationLaw Law>
struct alignas(cache_line_bytes) Workspace {
  Buffer<typename Law::Real> scratch;
  List<OpenSides> open_sides;
  Extremes<Law> extremes;
  Budget<Law> budget;
};

// These name the engine's types for a law's dimension and scalar type.
template <ConservationLaw Law>
using EngineOf = Engine<Law::dimension, typename Law::Real>;
template <ConservationLaw Law>
using BlocksOf = LevelBlocks<Law::dimension, typename Law::Real>;
template <ConservationLaw Law>
using RegisterOf = FluxRegister<Law::dimension, typename Law::Real>;
template <ConservationLaw Law>
using ParentsOf = ParentWindow<Law::dimension, typename Law::Real>;
template <ConservationLaw Law>
using ChildLoopsOf = ChildLoops<Law::dimension, typename Law::Real>;
template <ConservationLaw Law>
using ParcelOf = Cursor<typename Law::Real>;
template <ConservationLaw Law>
using RingFaces = std::span<const RingFace<Law::dimension>>;

template <ConservationLaw Law>
struct SchemeContext {
  static constexpr int dimension = Law::dimension;

  Law law;
  Domain<dimension> domain;
  Grid<dimension> grid;
  Team team;
  EngineOf<Law> engine;
  List<Workspace<Law>> workspaces = List<Workspace<Law>>(team.threads());

  /// This is collective.
  SchemeContext(Law given_law, const Domain<dimension>& given_domain, int levels,
                const CellFormat<dimension>& format, const ChildLoopsOf<Law>& children,
                int block_edge, int threads, const Communicator& communicator)
      : law(std::move(given_law)),
        domain(given_domain),
        grid{domain.cells, children.ratio, levels},
        team(threads, communicator),
        engine(team, grid, format, children, block_edge) {}

  [[nodiscard]] Geometry<dimension> geometry(int level) const {
    return {domain, power(grid.ratio, level)};
  }
  [[nodiscard]] const Layout<dimension>& layout() const { return engine.mesh().layout; }
};

}  // namespace vlbm::detail
