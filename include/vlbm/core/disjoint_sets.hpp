// Numbers that are joined into ever larger sets.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace vlbm::detail {

/// A set is known by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count = 0) : parents_(count) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// Gives the next number a set of its own.
  void add() { parents_.push_back(static_cast<int>(parents_.size())); }

  int find(int member) {
    while (parents_[member] != member) {
      member = parents_[member] = parents_[parents_[member]];
    }
    return member;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> parents_;
};

}  // namespace vlbm::detail
