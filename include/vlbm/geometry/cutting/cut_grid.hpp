// Cuts a grid of cells with solid shapes.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "vlbm/geometry/cutting/assembly.hpp"

namespace vlbm::detail {

template <int D>
struct CutGrid {
  CutMesh<D> mesh;
  Region<D> solid;  ///< the cells that hold no gas
  Region<D> cut;    ///< the cells of `mesh`
};

/// This is collective. `mirrors` says which sides of the domain are planes of symmetry.
template <int D>
[[gnu::cold]] CutGrid<D> cut_grid(const Team& team, const std::vector<Shape<D>>& shapes,
                                  const CellGrid<D>& grid, const Measure<D>& measure,
                                  const std::array<bool, 2 * D>& mirrors) {
  const SolidField<D> field(shapes, grid, measure.geometry);
  const Outline<D> outline(team, field, grid);
  Merging<D> merging(team, outline, grid, measure.radii);
  CutMesh<D> mesh = CutMeshAssembly<D>(merging, field, grid, measure, mirrors).take();
  std::vector<Box<D>> cut;
  for (const CutCell<D>& cell : mesh.cells) {
    cut.push_back(single(cell.index));
  }
  return {std::move(mesh), outline.solid_cells(), Region<D>(cut)};
}

}  // namespace vlbm::detail
