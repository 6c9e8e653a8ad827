// Merges each small cut cell with neighbours, until together they hold enough gas for their faces.
// Then the usual time step is stable, and keeps them admissible.
#pragma once

#include <unordered_map>
#include <utility>
#include <vector>

#include "vlbm/core/disjoint_sets.hpp"
#include "vlbm/geometry/cutting/outline.hpp"
#include "vlbm/geometry/shapes/points.hpp"

namespace vlbm::detail {

/// A cell with its gas.
template <int D>
struct Piece {
  Index<D> index;
  CutCube cube;
};

/// The cut cells, the whole ones that join them, and which belong together.
template <int D>
class Merging {
  using Links = Directions<D>;

 public:
  static constexpr int whole = -1;    ///< a neighbour that the sweep advances
  static constexpr int outside = -2;  ///< of the domain

  Merging(const Team& team, const Outline<D>& outline, const CellGrid<D>& grid, const Radii& radii)
      : grid_(grid), radii_(radii) {
    std::vector<Piece<D>> cut(outline.mixed_cells().size());
    team.for_each_small(cut.size(), [&](int i, int /*thread*/) {
      const Index<D>& cell = outline.mixed_cells()[i];
      cut[i] = {cell, CubeCutter(outline.corners_of(cell)).cut()};
    });
    team.agree();
    for (Piece<D>& piece : cut) {
      const auto& faces = piece.cube.faces;
      if (std::any_of(faces.begin(), faces.end(),
                      [](const Extent& face) { return face.size < 1 - 1e-14; })) {
        add(std::move(piece));
      }
    }
    while (merge_once()) {
    }
  }

  [[nodiscard]] const std::vector<Piece<D>>& pieces() const { return pieces_; }

  /// Gives the first piece of those that are merged with this one.
  [[nodiscard]] int leader(int piece) { return sets_.find(piece); }

  [[nodiscard]] Index<D> beyond(int piece, int link) const {
    return grid_.wrapped(pieces_[piece].index + Links::step(link));
  }

  /// Gives what lies beyond an open face: a piece, `whole` or `outside`.
  [[nodiscard]] int neighbour(int piece, int link) const {
    const Index<D> cell = beyond(piece, link);
    const auto found = numbers_.find(cell);
    return found != numbers_.end()         ? found->second
           : grid_.domain().contains(cell) ? whole
                                           : outside;
  }

  /// Gives what radial geometry makes of an area at a place in a piece.
  [[nodiscard]] double widening(int piece, const Point<3>& at) const {
    return radii_.area(radii_.centre(pieces_[piece].index) + at[D - 1]);
  }

  [[nodiscard]] double volume(int piece) const {
    const Extent& gas = pieces_[piece].cube.gas;
    return radii_.volume(radii_.centre(pieces_[piece].index) + gas.centroid[D - 1],
                         std::max(gas.size, 1e-100));
  }

  /// Gives the factor by which each leader's areas are too large for its volume. It is above 1 only
  /// for gas that has no neighbour left.
  [[nodiscard]] double crowding(int leader) const { return crowding_[leader]; }

 private:
  struct Tally {
    double volume = 0;
    double open = 0;
    Point<D> wall{};
    double best_score = 0;
    int best_piece = -1;
    int best_link = 0;
  };

  void add(Piece<D> piece) {
    numbers_.emplace(piece.index, pieces_.size());
    pieces_.push_back(std::move(piece));
    sets_.add();
  }

  /// Visits (piece, link, neighbour) for the open faces that lead out of merged cells.
  void for_each_opening(const auto& visit) {
    for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
      for (int link = 0; link < Links::links; ++link) {
        if (pieces_[piece].cube.faces[link].size > 0) {
          if (const int other = neighbour(piece, link);
              other < 0 || leader(other) != leader(piece)) {
            visit(piece, link, other);
          }
        }
      }
    }
  }

  std::vector<Tally> tally() {
    std::vector<Tally> tallies(pieces_.size());
    for (int piece = 0; piece < std::ssize(pieces_); ++piece) {
      tallies[leader(piece)].volume += volume(piece);
      for (const CutCube::Wall& wall : pieces_[piece].cube.walls) {
        tallies[leader(piece)].wall += widening(piece, wall.centroid) * leading<D>(wall.area);
      }
    }
    for_each_opening([&](int piece, int link, int other) {
      const Extent& face = pieces_[piece].cube.faces[link];
      const double area = widening(piece, face.centroid) * face.size;
      if (other == outside && grid_.wall[link]) {
        tallies[leader(piece)].wall += area * cast<double>(Links::step(link));
      } else {
        tallies[leader(piece)].open += area;
      }
    });
    return tallies;
  }

  /// All choose at once, so that a mirrored or shifted body gets mirrored or shifted cells.
  bool merge_once() {
    constexpr double tie = 1 + 1e-9;
    std::vector<Tally> tallies = tally();
    crowding_.clear();
    for (const Tally& some : tallies) {
      // A whole cell has 1. Walls send nothing, but their pressure must be borne.
      crowding_.push_back(
          some.volume > 0 ? (some.open + norm(some.wall) / 2) / (Links::links * some.volume) : 0);
    }
    for_each_opening([&](int piece, int link, int other) {
      Tally& own = tallies[leader(piece)];
      const double away =
          -Links::sign(link) * own.wall[Links::axis(link)] / (norm(own.wall) + 1e-300);
      const double score = pieces_[piece].cube.faces[link].size * (2 + away);
      if (other != outside && crowding_[leader(piece)] > tie && score > tie * own.best_score) {
        own.best_score = score;
        own.best_piece = piece;
        own.best_link = link;
      }
    });
    bool merged = false;
    for (const Tally& some : tallies) {
      if (some.best_piece >= 0) {
        if (neighbour(some.best_piece, some.best_link) == whole) {
          add({beyond(some.best_piece, some.best_link), CubeCutter(CubeCorners{0xFF}).cut()});
        }
        sets_.join(some.best_piece, neighbour(some.best_piece, some.best_link));
        merged = true;
      }
    }
    return merged;
  }

  const CellGrid<D>& grid_;
  Radii radii_;
  std::vector<Piece<D>> pieces_;
  std::unordered_map<Index<D>, int, IndexHash> numbers_;
  DisjointSets sets_;
  std::vector<double> crowding_;
};

}  // namespace vlbm::detail
