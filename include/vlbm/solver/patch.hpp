// The state as a host sees it: leaves one by one, or in boxes.
#pragma once

#include <Eigen/Core>
#include <cmath>
#include <cstddef>
#include <span>

#include "vlbm/level/domain.hpp"
#include "vlbm/mesh/box.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// One leaf.
template <ConservationLaw Law>
struct Cell {
  int level;
  Point<Law::dimension> centre;
  double width;
  State<Law> state;

  [[nodiscard]] double volume() const { return std::pow(width, Law::dimension); }
};

/// A box of leaves on one level. It is valid during the call that hands it out, and its states can
/// be changed if that call is modify_patches.
template <ConservationLaw Law>
class Patch {
  static constexpr int dimension = Law::dimension;
  using Matrix = Eigen::Array<typename Law::Real, Law::components, Eigen::Dynamic>;

 public:
  Patch(int level, const Box<dimension>& box, const detail::Geometry<dimension>& geometry,
        std::span<State<Law>> states)
      : level_(level), box_(box), geometry_(geometry), states_(states) {}

  [[nodiscard]] int level() const { return level_; }

  /// In the cells of its level, counted from the domain's lower corner.
  [[nodiscard]] const Box<dimension>& box() const { return box_; }
  [[nodiscard]] double cell_width() const { return geometry_.width; }

  /// With x fastest.
  [[nodiscard]] std::span<State<Law>> states() { return states_; }
  [[nodiscard]] std::span<const State<Law>> states() const { return states_; }

  /// The same states, with a column for each cell.
  [[nodiscard]] Eigen::Map<Matrix> matrix() {
    return {&states_[0][0], Law::components, box_.size()};
  }
  [[nodiscard]] Eigen::Map<const Matrix> matrix() const {
    return {&states_[0][0], Law::components, box_.size()};
  }

  /// The centre of the cell that states()[i] belongs to.
  [[nodiscard]] Point<dimension> centre(std::size_t i) const {
    Index<dimension> index = box_.lower;
    for (int axis = 0; axis < dimension; ++axis) {
      index[axis] += static_cast<int>(i % box_.extent()[axis]);
      i /= box_.extent()[axis];
    }
    return geometry_.centre(index);
  }

  /// A copy of the leaf that states()[i] belongs to.
  [[nodiscard]] Cell<Law> cell(std::size_t i) const {
    return {level_, centre(i), cell_width(), states_[i]};
  }

 private:
  int level_;
  Box<dimension> box_;
  detail::Geometry<dimension> geometry_;
  std::span<State<Law>> states_;
};

}  // namespace vlbm
