// Which rank writes which bytes of a checkpoint. A network file system caches whole pages, and
// loses data if two machines write to one. So rows travel to a rank that has whole pages to itself.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <vector>

#include "vlbm/core/language/lazy.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/io/checkpoint/sections.hpp"

namespace vlbm::detail {

/// Copies a row between its block and its bytes.
using RowCopier = std::function<void(const StoredRow&, std::byte*)>;

struct ByteRange {
  std::int64_t first;
  std::int64_t end;

  [[nodiscard]] std::int64_t size() const { return std::max<std::int64_t>(end - first, 0); }
  [[nodiscard]] ByteRange within(const ByteRange& other) const {
    return {std::max(first, other.first), std::min(end, other.end)};
  }
};

/// Gives a rank's share of a file whose rows fill `data`. The first rank has the header.
inline ByteRange share_of(int rank, int ranks, const ByteRange& data) {
  constexpr std::int64_t largest_page = 1 << 16;
  const auto start = [&](int writer) {
    const std::int64_t even = data.first + data.size() / ranks * writer;
    return writer == 0       ? 0
           : writer == ranks ? INT64_MAX
                             : (even + largest_page - 1) / largest_page * largest_page;
  };
  return {start(rank), start(rank + 1)};
}

/// Gives the parts of some rows that lie in a window, each after its range. All count from the
/// first row.
template <Lazy = void>
std::vector<std::byte> pieces_in(const ByteRange& window, const std::vector<StoredRow>& rows,
                                 const RowCopier& pack) {
  std::vector<std::byte> pieces;
  std::vector<std::byte> whole;
  auto row = std::partition_point(rows.begin(), rows.end(), [&](const StoredRow& some) {
    return some.position + some.bytes <= window.first;
  });
  for (; window.size() > 0 && row != rows.end() && row->position < window.end; ++row) {
    whole.resize(row->bytes);
    pack(*row, whole.data());
    const ByteRange range = window.within({row->position, row->position + row->bytes});
    const std::size_t at = pieces.size();
    pieces.resize(at + sizeof(range) + range.size());
    std::memcpy(&pieces[at], &range, sizeof(range));
    std::memcpy(&pieces[at + sizeof(range)], &whole[range.first - row->position], range.size());
  }
  return pieces;
}

/// Gives the bytes in this rank's window, from all ranks' rows. It is collective.
template <Lazy = void>
std::vector<std::byte> collect_window(const Team& team,
                                      const std::function<ByteRange(int)>& window_of,
                                      const std::vector<StoredRow>& rows, const RowCopier& pack) {
  std::vector<std::vector<std::byte>> sent(team.ranks());
  std::vector<std::vector<std::byte>> received(team.ranks());
  std::vector<std::int64_t> sizes(team.ranks());
  team.attempt([&] {
    for (int rank = 0; rank < team.ranks(); ++rank) {
      sent[rank] = pieces_in(window_of(rank), rows, pack);
      sizes[rank] = rank == team.rank() ? 0 : std::ssize(sent[rank]);
    }
  });
  sizes = team.network().transpose(sizes);
  const ByteRange window = window_of(team.rank());
  std::vector<std::byte> bytes;
  std::vector<Message> sends;
  std::vector<Message> receives;
  team.together([&] {
    for (int rank = 0; rank < team.ranks(); ++rank) {
      received[rank].resize(sizes[rank]);
      receives.push_back({rank, received[rank]});
    }
    received[team.rank()].swap(sent[team.rank()]);
    for (int rank = 0; rank < team.ranks(); ++rank) {
      sends.push_back({rank, sent[rank]});
    }
    bytes.resize(window.size());
  });
  team.network().post(sends, receives);
  team.network().wait();
  for (const std::vector<std::byte>& pieces : received) {
    ByteRange range{};
    for (std::size_t at = 0; at < pieces.size(); at += sizeof(range) + range.size()) {
      std::memcpy(&range, &pieces[at], sizeof(range));
      std::memcpy(&bytes[range.first - window.first], &pieces[at + sizeof(range)], range.size());
    }
  }
  return bytes;
}

}  // namespace vlbm::detail
