// Bodies with smooth walls, which cut the cells of the finest level. Their code is compiled where
// Bodies are made, so that a program without any pays nothing.
#pragma once

#include <array>
#include <initializer_list>
#include <memory>
#include <utility>
#include <variant>
#include <vector>

#include "vlbm/geometry/cutting/cut_grid.hpp"
#include "vlbm/geometry/shapes/shape.hpp"
#include "vlbm/level/body/merged_flow.hpp"
#include "vlbm/level/body/placing.hpp"
#include "vlbm/level/moments/scheme.hpp"
#include "vlbm/mesh/cut_plan.hpp"

namespace vlbm {

/// A body cannot move.
template <int D>
struct Body {
  Shape<D> shape;
  /// This is for viscous gas; other gas always slips. Of a wall's velocity, the part along the
  /// surface counts.
  std::variant<NoSlipWall<D>, Wall> surface;

  Body(Shape<D> solid, std::variant<NoSlipWall<D>, Wall> wall = {})
      : shape(std::move(solid)), surface(std::move(wall)) {}
};

namespace detail {

template <ConservationLaw Law>
struct BodyKernel {
  std::vector<Body<Law::dimension>> list;
  std::shared_ptr<CutFlow<Law>> (*make)(Context<Law>&, const std::vector<Body<Law::dimension>>&,
                                        const StateField<Law>& initial) = nullptr;
  MakeScheme<Law> scheme = nullptr;
};

/// This is collective.
template <GasDynamics Law>
std::shared_ptr<CutFlow<Law>> make_cut_flow(Context<Law>& context,
                                            const std::vector<Body<Law::dimension>>& bodies,
                                            const StateField<Law>& initial) {
  constexpr int dimension = Law::dimension;
  std::vector<Shape<dimension>> shapes;
  std::vector<std::optional<NoSlipWall<dimension>>> surfaces;
  for (const Body<dimension>& body : bodies) {
    shapes.push_back(body.shape);
    surfaces.push_back(no_slip_wall(body.surface, static_cast<bool>(context.transport)));
  }
  std::array<bool, 2 * dimension> mirrors{};
  for (int link = 0; link < 2 * dimension; ++link) {
    mirrors[link] = std::holds_alternative<Wall>(context.sides[link].constant);
  }
  const int finest = context.grid.levels - 1;
  auto [mesh, solid, cut] = cut_grid<dimension>(context.team, shapes, context.grid.cells_of(finest),
                                                context.measure(finest), mirrors);
  context.grid.solid.back() = std::move(solid);
  context.grid.cut = std::move(cut);
  context.unequal = UnequalCells<Law>::compiled();
  context.engine.extend_plans(&plan_cut_cells<dimension>);
  validate_placing(context, shapes, mesh, initial);
  return std::make_shared<MergedFlow<Law>>(context, std::move(mesh), std::move(surfaces));
}

}  // namespace detail

/// A Bodies is made from a Shape, or from a list of Shapes or Bodies, or is empty. It is for Euler
/// with the limited collision. Bodies may touch and overlap.
template <ConservationLaw Law>
class Bodies {
  using One = Body<Law::dimension>;

 public:
  Bodies() = default;
  Bodies(std::vector<One> list) requires detail::GasDynamics<Law>
      : inner_(kernel(std::move(list))) {}
  Bodies(std::initializer_list<One> list) requires detail::GasDynamics<Law>
      : Bodies(std::vector<One>(list)) {}
  Bodies(const Shape<Law::dimension>& shape) requires detail::GasDynamics<Law>
      : Bodies(std::vector<One>{shape}) {}

 private:
  friend detail::Inner;
  static detail::BodyKernel<Law> kernel(std::vector<One> list);
  detail::BodyKernel<Law> inner_;
};

template <ConservationLaw Law>
detail::BodyKernel<Law> Bodies<Law>::kernel(std::vector<One> list) {
  return {std::move(list), &detail::make_cut_flow<Law>, &detail::moment_scheme<Law>};
}

}  // namespace vlbm
