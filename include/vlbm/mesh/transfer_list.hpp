// A list of block-to-block transfers, as one rank sees it.
#pragma once

#include <algorithm>
#include <concepts>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/core/parallel/team.hpp"

namespace vlbm::detail {

/// A cell's offset in the first block of a transfer, and in the second.
struct CellPair {
  int first;
  int second;
};

using BlockPair = std::pair<int, int>;

template <class T>
concept Transfer = requires(const T transfer) {
  { transfer.blocks } -> std::convertible_to<BlockPair>;
  { transfer.empty() } -> std::same_as<bool>;
};

[[gnu::noinline]] inline void sort_unique(List<BlockPair>& pairs) {
  std::sort(pairs.begin(), pairs.end());
  pairs.resize(std::unique(pairs.begin(), pairs.end()) - pairs.begin());
}

/// Plans a transfer for each pair of blocks. Sorting them lets two ranks agree on the order of the
/// transfers between them without a message.
template <Transfer T, std::invocable<BlockPair> Plan>
List<T> plan_transfers(const Team& team, List<BlockPair> pairs, const Plan& plan) {
  sort_unique(pairs);
  List<T> transfers(pairs.size());
  team.for_each(pairs.size(), [&](int i, int /*thread*/) { transfers[i] = plan(pairs[i]); });
  transfers.erase_if([](const T& transfer) { return transfer.empty(); });
  return transfers;
}

/// Lists, for each of `count` blocks from `first` on, the transfers that have it at one end.
template <Transfer T>
List<List<int>> transfers_by_block(const List<T>& transfers, int BlockPair::*end, int first,
                                   int count) {
  List<List<int>> lists(count);
  for (int i = 0; i < std::ssize(transfers); ++i) {
    const int own = transfers[i].blocks.*end - first;
    if (own >= 0 && own < count) {
      lists[own].push_back(i);
    }
  }
  return lists;
}

}  // namespace vlbm::detail
