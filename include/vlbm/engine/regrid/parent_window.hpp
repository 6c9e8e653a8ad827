// The parents that a regrid splits or has merged, as they reach the new blocks.
#pragma once

#include <concepts>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/core/parallel/mailbox.hpp"
#include "vlbm/mesh/regrid_plan.hpp"
#include "vlbm/mesh/ring_plan.hpp"

namespace vlbm::detail {

/// Finds the records in a conversion's window where they lie in the parcels.
template <int D, std::floating_point Real>
class ParentWindow {
 public:
  ParentWindow(const Grid<D>& grid, const RegridPlan<D>& plan, const Conversion<D>& conversion,
               const Mailbox<Real>& mail, int record_length)
      : grid_(&grid),
        level_(conversion.parent_level),
        box_(conversion.window()),
        parents_(box_.size()) {
    for (int i = conversion.first_supply; i < conversion.end_supply; ++i) {
      Real* next = mail.parcel(i);
      for_each_index(shifted(plan.supplies[i].parents, plan.supplies[i].shift),
                     [&](const Index<D>& cell) {
                       parents_[box_.place(cell)] = std::exchange(next, next + record_length);
                     });
    }
  }

  [[nodiscard]] int level() const { return level_; }

  [[nodiscard]] Cursor<Real> record(const Index<D>& cell) const {
    VLBM_ASSERT(has(cell));
    return {parents_[box_.place(cell)]};
  }

  /// Says what a parent that is split has beside it.
  [[nodiscard]] Neighbour neighbour(const Index<D>& cell, int link) const {
    if (has(cell + Directions<D>::step(link))) {
      return Neighbour::leaf;
    }
    return grid_->faces_wall(level_, cell, link) ? Neighbour::mirror_image : Neighbour::none;
  }

 private:
  [[nodiscard]] bool has(const Index<D>& cell) const {
    VLBM_ASSERT(box_.contains(cell));
    return parents_[box_.place(cell)] != nullptr;
  }

  const Grid<D>* grid_;
  int level_;
  Box<D> box_;
  List<Real*> parents_;
};

}  // namespace vlbm::detail
