// The state as a host sees it: leaves one by one, or in boxes.
#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>

#include "vlbm/core/eigen.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/geometry/cells/measure.hpp"
#include "vlbm/physics/law.hpp"

namespace vlbm {

/// One leaf.
template <ConservationLaw Law>
struct Cell {
  int level;
  Point<Law::dimension> centre;
  double width;
  State<Law> state;
  double volume_fraction = 1;               ///< the gas's share of a cell that a body cuts
  Point<Law::dimension> centroid = centre;  ///< of that share
  double revolution = 1;  ///< in radial geometry, the circle or sphere that the cell goes round

  /// Gives the volume of its gas.
  [[nodiscard]] double volume() const {
    return volume_fraction * revolution * std::pow(width, Law::dimension);
  }

  /// A structured binding names the first four members, however many follow.
  template <std::size_t I>
  [[nodiscard]] const auto& get() const& {
    return std::get<I>(std::tie(level, centre, width, state));
  }
  template <std::size_t I>
  [[nodiscard]] auto& get() & {
    return const_cast<std::tuple_element_t<I, Cell>&>(std::as_const(*this).template get<I>());
  }
  template <std::size_t I>
  [[nodiscard]] auto&& get() && {
    return std::move(get<I>());
  }
};

namespace detail {

template <ConservationLaw Law>
Cell<Law> leaf_of(int level, const Measure<Law::dimension>& measure,
                  const Index<Law::dimension>& index, const State<Law>& state) {
  Cell<Law> cell{level, measure.geometry.centre(index), measure.geometry.width, state};
  if (!measure.is_uniform()) {
    const double whole = measure.whole_weight(index);
    if (const auto* cut = measure.find_cut(index)) {
      cell.volume_fraction = cut->weight / whole;
      cell.centroid = measure.centroid_of(*cut);
    }
    cell.revolution =
        whole * measure.radii.full_angle() * std::pow(cell.width, measure.radii.power);
  }
  return cell;
}

}  // namespace detail

/// A box of leaves on one level. It is valid during the call that hands it out, and its states can
/// be changed if that call is modify_patches.
template <ConservationLaw Law>
class Patch {
  static constexpr int dimension = Law::dimension;
  using Matrix = Eigen::Array<typename Law::Real, Law::components, Eigen::Dynamic>;

 public:
  Patch(int level, const Box<dimension>& box, const detail::Measure<dimension>& measure,
        std::span<State<Law>> states)
      : level_(level), box_(box), measure_(measure), states_(states) {}

  [[nodiscard]] int level() const { return level_; }

  /// The box is in the cells of its level, counted from the domain's lower corner.
  [[nodiscard]] const Box<dimension>& box() const { return box_; }
  [[nodiscard]] double cell_width() const { return measure_.geometry.width; }

  /// The states come with x fastest.
  [[nodiscard]] std::span<State<Law>> states() { return states_; }
  [[nodiscard]] std::span<const State<Law>> states() const { return states_; }

  /// Gives the same states, with a column for each cell.
  [[nodiscard]] Eigen::Map<Matrix> matrix() {
    return {&states_[0][0], Law::components, box_.size()};
  }
  [[nodiscard]] Eigen::Map<const Matrix> matrix() const {
    return {&states_[0][0], Law::components, box_.size()};
  }

  /// Gives the centre of the cell that states()[i] belongs to.
  [[nodiscard]] Point<dimension> centre(std::size_t i) const {
    return measure_.geometry.centre(index(i));
  }

  /// Gives a copy of the leaf that states()[i] belongs to.
  [[nodiscard]] Cell<Law> cell(std::size_t i) const {
    return detail::leaf_of<Law>(level_, measure_, index(i), states_[i]);
  }

 private:
  [[nodiscard]] Index<dimension> index(std::size_t i) const {
    Index<dimension> cell = box_.lower;
    for (int axis = 0; axis < dimension; ++axis) {
      cell[axis] += static_cast<int>(i % box_.extent()[axis]);
      i /= box_.extent()[axis];
    }
    return cell;
  }

  int level_;
  Box<dimension> box_;
  detail::Measure<dimension> measure_;
  std::span<State<Law>> states_;
};

}  // namespace vlbm

template <vlbm::ConservationLaw Law>
struct std::tuple_size<vlbm::Cell<Law>> : std::integral_constant<std::size_t, 4> {};

template <std::size_t I, vlbm::ConservationLaw Law>
struct std::tuple_element<I, vlbm::Cell<Law>>
    : std::tuple_element<I,
                         std::tuple<int, vlbm::Point<Law::dimension>, double, vlbm::State<Law>>> {};
