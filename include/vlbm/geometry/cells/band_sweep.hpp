// Turns overlapping boxes into the one canonical list of disjoint ones: bands along the last axis,
// each made of bands along the axis before, with equal neighbours joined.
#pragma once

#include <algorithm>
#include <array>
#include <climits>
#include <cstddef>
#include <span>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/geometry/cells/box.hpp"

namespace vlbm::detail {

enum class SetOperation { either, both, first_only };

template <int D>
class BandSweep {
 public:
  [[gnu::noinline]] static List<Box<D>> combine(std::span<const Box<D>> first,
                                                std::span<const Box<D>> second,
                                                SetOperation operation) {
    BandSweep sweep(operation, first.size() + second.size());
    sweep.add(first, true);
    sweep.add(second, false);
    sweep.template cut<D - 1>(Box<D>{});
    return std::move(sweep.result_);
  }

 private:
  struct Item {
    const Box<D>* box;
    bool in_first;
  };

  BandSweep(SetOperation operation, std::size_t count) : operation_(operation) {
    for (List<Item>& items : crossing_) {
      items.reserve(count);
    }
    result_.reserve(count);
  }

  void add(std::span<const Box<D>> boxes, bool in_first) {
    for (const Box<D>& box : boxes) {
      if (!box.empty()) {
        crossing_[D].push_back({&box, in_first});
      }
    }
  }

  [[nodiscard]] bool belongs(const List<Item>& items) const {
    bool first = false;
    bool second = false;
    for (const Item& item : items) {
      (item.in_first ? first : second) = true;
    }
    return operation_ == SetOperation::either ||
           (first && second == (operation_ == SetOperation::both));
  }

  [[gnu::noinline]] static void sort(List<Item>& items, int axis) {
    std::sort(items.begin(), items.end(),
              [axis](Item a, Item b) { return a.box->lower[axis] < b.box->lower[axis]; });
  }

  /// `band` is settled along the axes above Axis, and crossing_[Axis + 1] holds what crosses it.
  template <int Axis>
  void cut(Box<D> band) {
    List<Item>& items = crossing_[Axis + 1];
    List<Item>& open = crossing_[Axis];
    sort(items, Axis);
    std::size_t previous = result_.size();
    for (auto next = items.begin(); next != items.end() || !open.empty();) {
      const int from = open.empty() ? next->box->lower[Axis] : band.upper[Axis];
      for (; next != items.end() && next->box->lower[Axis] == from; ++next) {
        open.push_back(*next);
      }
      int to = next == items.end() ? INT_MAX : next->box->lower[Axis];
      for (const Item& item : open) {
        to = std::min(to, item.box->upper[Axis]);
      }
      band.lower[Axis] = from;
      band.upper[Axis] = to;

      const std::size_t current = result_.size();
      if constexpr (Axis > 0) {
        cut<Axis - 1>(band);
      } else if (belongs(open)) {
        result_.push_back(band);
      }
      previous = join(Axis, previous, current) ? previous : current;
      open.erase_if([to](Item item) { return item.box->upper[Axis] == to; });
    }
  }

  /// Stretches the band at `previous` over the last one, at `current`, if they touch and match.
  bool join(int axis, std::size_t previous, std::size_t current) {
    const std::size_t count = current - previous;
    if (count == 0 || result_.size() - current != count) {
      return false;
    }
    const Box<D> last = result_.back();
    for (std::size_t i = 0; i < count; ++i) {
      Box<D> moved = result_[previous + i];
      moved.lower[axis] = std::exchange(moved.upper[axis], last.upper[axis]);
      if (moved != result_[current + i]) {
        return false;
      }
    }
    result_.resize(current);
    for (std::size_t i = previous; i < current; ++i) {
      result_[i].upper[axis] = last.upper[axis];
    }
    return true;
  }

  SetOperation operation_;
  std::array<List<Item>, D + 1> crossing_;
  List<Box<D>> result_;
};

}  // namespace vlbm::detail
