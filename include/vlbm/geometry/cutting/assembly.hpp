// From merged pieces to the lists that a step runs over.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <tuple>
#include <vector>

#include "vlbm/geometry/cutting/merging.hpp"
#include "vlbm/geometry/cutting/stencils.hpp"

namespace vlbm::detail {

template <int D>
class CutMeshAssembly {
  using Links = Directions<D>;

 public:
  /// `mirrors` says which sides of the domain are planes of symmetry.
  CutMeshAssembly(Merging<D>& merging, const SolidField<D>& field, const CellGrid<D>& grid,
                  const Measure<D>& measure, const std::array<bool, 2 * D>& mirrors)
      : merging_(merging),
        pieces_(merging.pieces()),
        field_(field),
        grid_(grid),
        measure_(measure),
        mirrors_(mirrors) {
    list_members();
    list_faces();
    std::vector<int> openings(faces_.size(), -1);  // by face, the first that it gave
    auto side = sides_.begin();
    for (int node = 0; node < mesh_.merged_count(); ++node) {
      MergedCell<D>& cell = mesh_.merged[node];
      cell.openings.first = size_of(mesh_.openings);
      cell.stencil.first = size_of(mesh_.stencil);
      cell.walls.first = size_of(mesh_.walls);
      add_body_walls(cell);
      for (; side != sides_.end() && side->first == node; ++side) {
        add_face(node, faces_[side->second], openings[side->second]);
      }
      finish(cell);
    }
  }

  CutMesh<D> take() { return std::move(mesh_); }

 private:
  /// The link leads from the first node to the second.
  struct OpenFace {
    std::array<int, 2> nodes;
    int link;
    double area;
    double share;  ///< of a whole face
    std::array<Point<D>, 2> offsets;

    [[nodiscard]] Point<D> apart() const { return offsets[0] - offsets[1]; }
  };

  static int size_of(const auto& list) { return static_cast<int>(list.size()); }

  /// Gives the step from one cell to another or, across a seam, to its nearest image.
  [[nodiscard]] Point<D> cells_between(const Index<D>& from, const Index<D>& to) const {
    const Index<D> half = grid_.domain().upper / 2;
    return cast<double>(grid_.wrapped(to - from + half) - half);
  }

  void list_members() {
    order_.resize(pieces_.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(),
              [&](int a, int b) { return precedes_in_rows(pieces_[a].index, pieces_[b].index); });
    std::vector<std::vector<int>> families(pieces_.size());
    for (const int piece : order_) {
      families[merging_.leader(piece)].push_back(size_of(mesh_.cells));
      mesh_.cells.push_back({pieces_[piece].index, merging_.volume(piece),
                             leading<D>(pieces_[piece].cube.gas.centroid)});
    }
    nodes_.resize(pieces_.size());
    centres_.resize(pieces_.size());
    for (const std::vector<int>& family : families) {
      if (family.empty()) {
        continue;
      }
      MergedCell<D> cell;
      const Index<D> first = mesh_.cells[family[0]].index;
      Point<D> centroid{};
      for (const int i : family) {
        cell.volume += mesh_.cells[i].weight;
        centroid += mesh_.cells[i].weight *
                    (cells_between(first, mesh_.cells[i].index) + mesh_.cells[i].centroid);
      }
      centroid /= cell.volume;
      cell.position = measure_.geometry.centre(first) + measure_.geometry.width * centroid;
      cell.radius = measure_.radii.centre(first) + centroid[D - 1];
      cell.members = {size_of(mesh_.members), size_of(mesh_.members) + size_of(family)};
      for (const int i : family) {
        nodes_[order_[i]] = mesh_.merged_count();
        centres_[order_[i]] = cells_between(first, mesh_.cells[i].index) - centroid;
        mesh_.members.push_back({i, mesh_.cells[i].weight / cell.volume,
                                 centres_[order_[i]] + mesh_.cells[i].centroid});
      }
      mesh_.merged.push_back(cell);
    }
  }

  [[nodiscard]] double weighed(int piece, double area, const Point<3>& at) {
    return merging_.widening(piece, at) * area /
           std::max(1.0, merging_.crowding(merging_.leader(piece)) - 1e-9);
  }

  void list_face(int piece, int link, std::unordered_map<Index<D>, int, IndexHash>& wholes) {
    const int other = merging_.neighbour(piece, link);
    const Point<D> half_step = 0.5 * cast<double>(Links::step(link));
    Extent face = pieces_[piece].cube.faces[link];
    if (face.size <= 0 ||
        (other >= 0 && (Links::sign(link) < 0 || nodes_[other] == nodes_[piece]))) {
      return;
    }
    int node = Opening<D>::outside;
    Point<D> beyond = -half_step;
    if (other == Merging<D>::whole) {
      face = {1, 0.5 * cast<double>(Directions<3>::step(link))};
      const auto [place, is_new] =
          wholes.try_emplace(merging_.beyond(piece, link), mesh_.node_count());
      if (is_new) {
        mesh_.whole.push_back(place->first);
      }
      node = place->second;
    } else if (other >= 0) {
      node = nodes_[other];
      beyond = centres_[other] + leading<D>(face.centroid) - 2 * half_step;
    }
    faces_.push_back({{nodes_[piece], node},
                      link,
                      weighed(piece, face.size, face.centroid),
                      face.size,
                      {centres_[piece] + leading<D>(face.centroid), beyond}});
  }

  /// Faces between the same two merged cells become one, which is as good for a linear flux.
  void list_faces() {
    std::unordered_map<Index<D>, int, IndexHash> wholes;
    for (const int piece : order_) {
      for (int link = 0; link < Links::links; ++link) {
        list_face(piece, link, wholes);
      }
    }
    std::stable_sort(faces_.begin(), faces_.end(), [](const OpenFace& a, const OpenFace& b) {
      return std::tie(a.nodes, a.link) < std::tie(b.nodes, b.link);
    });
    for (const OpenFace& face : std::exchange(faces_, {})) {
      OpenFace* last = faces_.empty() ? nullptr : &faces_.back();
      if (last != nullptr && last->nodes == face.nodes && last->link == face.link &&
          mesh_.is_merged(face.nodes[1]) && norm(last->apart() - face.apart()) < 0.1) {
        last->area += face.area;
        last->share += face.share;
        const Point<D> shift = face.area / last->area * (face.offsets[0] - last->offsets[0]);
        last->offsets = {last->offsets[0] + shift, last->offsets[1] + shift};
        continue;
      }
      for (const int node : face.nodes) {
        if (mesh_.is_merged(node)) {
          sides_.emplace_back(node, size_of(faces_));
        }
      }
      faces_.push_back(face);
    }
    std::sort(sides_.begin(), sides_.end());
  }

  void add_body_walls(const MergedCell<D>& cell) {
    for (const Member<D>& member : cell.members.of(mesh_.members)) {
      const int piece = order_[member.cell];
      const Index<D>& index = pieces_[piece].index;
      for (const CutCube::Wall& wall : pieces_[piece].cube.walls) {
        const int first = size_of(mesh_.corners);
        for (const Point<3>& corner : wall.corners) {
          if (std::all_of(corner.begin() + D, corner.end(), [](double x) { return x < 0; })) {
            mesh_.corners.push_back(measure_.geometry.centre(index) +
                                    measure_.geometry.width * leading<D>(corner));
          }
        }
        const Point<D> at = leading<D>(wall.centroid);
        mesh_.walls.push_back({field_.body_at(cast<double>(index) + Point<D>::filled(0.5) + at),
                               weighed(piece, norm(wall.area), wall.centroid),
                               leading<D>(wall.area) / norm(wall.area),
                               centres_[piece] + at,
                               {first, size_of(mesh_.corners)},
                               D == 3 ? wall.twist / norm(wall.area) : Point<3>{}});
      }
    }
  }

  void add_to_stencil(const MergedCell<D>& cell, StencilPoint<D> point) {
    for (StencilPoint<D>& known : std::span(mesh_.stencil).subspan(cell.stencil.first)) {
      if (known.node == point.node && norm(known.offset - point.offset) < 0.1) {
        known.weight += point.weight;
        return;
      }
    }
    mesh_.stencil.push_back(point);
  }

  void add_face(int node, const OpenFace& face, int& first_opening) {
    const MergedCell<D>& cell = mesh_.merged[node];
    const int side = face.nodes[0] == node ? 0 : 1;
    const int other = face.nodes[1 - side];
    const int link = side == 0 ? face.link : Links::opposite(face.link);
    const Point<D> normal = cast<double>(Links::step(link));
    const Point<D>& offset = face.offsets[side];
    if (other != Opening<D>::outside) {
      add_to_stencil(cell, {other, -1, offset - face.offsets[1 - side], {face.share}});
    } else if (mirrors_[link]) {
      add_to_stencil(cell,
                     {node, Links::axis(link), 2 * dot(offset, normal) * normal, {face.share}});
    }
    if (other == Opening<D>::outside && grid_.wall[link]) {
      mesh_.walls.push_back({-1 - link, face.area, normal, offset, {}});
      return;
    }
    int twin = std::exchange(first_opening, size_of(mesh_.openings));
    if (twin >= 0) {
      mesh_.openings[twin].twin = first_opening;
    } else if (other >= mesh_.merged_count()) {
      twin = size_of(mesh_.ports);
      mesh_.ports.push_back({other, Links::opposite(link)});
    }
    mesh_.openings.push_back({link, other, twin, face.area, offset});
  }

  void finish(MergedCell<D>& cell) {
    cell.openings.end = size_of(mesh_.openings);
    cell.stencil.end = size_of(mesh_.stencil);
    cell.walls.end = size_of(mesh_.walls);
    fit_gradient(cell.stencil.of(mesh_.stencil));
    for (const Opening<D>& opening : cell.openings.of(mesh_.openings)) {
      cell.hoop += opening.area * Links::step(opening.link)[D - 1];
      cell.reach = max(cell.reach, max(opening.offset, -opening.offset));
    }
    for (const WallPatch<D>& wall : cell.walls.of(mesh_.walls)) {
      cell.hoop += wall.area * wall.normal[D - 1];
      cell.wall_area += wall.area;
      cell.reach = max(cell.reach, max(wall.offset, -wall.offset));
    }
    cell.hoop = measure_.radii ? cell.hoop : 0;
  }

  Merging<D>& merging_;
  const std::vector<Piece<D>>& pieces_;
  const SolidField<D>& field_;
  const CellGrid<D>& grid_;
  Measure<D> measure_;
  std::array<bool, 2 * D> mirrors_;
  CutMesh<D> mesh_;
  std::vector<int> order_;         ///< the piece of each cut cell
  std::vector<int> nodes_;         ///< by piece
  std::vector<Point<D>> centres_;  ///< by piece, as offsets
  std::vector<OpenFace> faces_;
  std::vector<std::pair<int, int>> sides_;  ///< (merged cell, face)
};

}  // namespace vlbm::detail
