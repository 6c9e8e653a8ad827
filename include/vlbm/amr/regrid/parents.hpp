// The parents that a regrid splits or has merged, as they reach the new blocks.
#pragma once

#include <utility>
#include <vector>

#include "vlbm/amr/coupling/slopes.hpp"
#include "vlbm/amr/operators.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/mesh/regrid_plan.hpp"

namespace vlbm::detail {

/// The parents in a conversion's window, where they lie in the parcels.
template <ConservationLaw Law, CellStorage<Law> Fields>
class ParentWindow {
 public:
  using Real = typename Law::Real;
  using Record = typename Fields::Record;
  using Cell = Index<Law::dimension>;

  ParentWindow(const RegridPlan<Law::dimension>& plan, const Conversion<Law::dimension>& conversion,
               const Mailbox<Real>& mail)
      : box_(conversion.window()), parents_(box_.size()) {
    for (int i = conversion.first_supply; i < conversion.end_supply; ++i) {
      Real* next = mail.parcel(i);
      for_each_index(
          shifted(plan.supplies[i].parents, plan.supplies[i].shift), [&](const Cell& cell) {
            parents_[box_.place(cell)] = std::exchange(next, next + Record::size * Law::components);
          });
    }
  }

  Record operator[](const Cell& cell) const {
    VLBM_ASSERT(has(cell));
    return Cursor<Real>{parents_[box_.place(cell)]}.template take<Record>();
  }

  /// Of the part of the records that `select` picks.
  auto slopes(const Law& law, const Grid<Law::dimension>& grid, int level, const Cell& cell,
              const auto& select) const {
    return slopes(law, grid, level, cell, select,
                  [](const auto& part, int /*link*/) { return part; });
  }

  /// The same, with seen(part, link) in place of a neighbour's.
  auto slopes(const Law& law, const Grid<Law::dimension>& grid, int level, const Cell& cell,
              const auto& select, const auto& seen) const {
    using Links = Lattice<Law::dimension>;
    const Record parent = (*this)[cell];
    Vec<decltype(select(parent)), Law::dimension> result;
    for (int axis = 0; axis < Law::dimension; ++axis) {
      const auto beside = [&](int sign) { return cell + along<Law::dimension>(axis, sign); };
      const auto kind = [&](int sign) {
        if (has(beside(sign))) {
          return Neighbour::leaf;
        }
        return grid.faces_wall(level, cell, Links::link(axis, sign)) ? Neighbour::mirror_image
                                                                     : Neighbour::none;
      };
      result[axis] = slope_between(
          select(parent), kind(-1), kind(1),
          [&](int sign) { return seen(select((*this)[beside(sign)]), Links::link(axis, sign)); },
          [&] { return select(Fields::mirrored(law, parent, axis)); });
    }
    return result;
  }

 private:
  [[nodiscard]] bool has(const Cell& cell) const {
    VLBM_ASSERT(box_.contains(cell));
    return parents_[box_.place(cell)] != nullptr;
  }

  Box<Law::dimension> box_;
  std::vector<Real*> parents_;
};

}  // namespace vlbm::detail
