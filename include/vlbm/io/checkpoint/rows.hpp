// Moves the bytes of a checkpoint: the header, every rank's rows, and the checksum of the rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "vlbm/core/language/lazy.hpp"
#include "vlbm/io/checkpoint/checksum.hpp"
#include "vlbm/io/checkpoint/header.hpp"
#include "vlbm/io/checkpoint/shares.hpp"
#include "vlbm/io/files/publish.hpp"

namespace vlbm::detail {

/// This is collective.
template <Lazy = void>
std::uint64_t checksum_over_ranks(const Team& team, std::uint64_t own) {
  const auto parts = team.gather<std::uint64_t>(std::span(&own, 1));
  return std::accumulate(parts.begin(), parts.end(), std::uint64_t{0});
}

/// Visits (position, bytes, rows) for stretches of the file that this rank's rows fill without a
/// gap. A system call for each row would take longer than the disk does.
template <Lazy = void>
void for_each_stretch(const std::vector<StoredRow>& rows,
                      const std::function<void(std::int64_t, std::span<std::byte>,
                                               std::span<const StoredRow>)>& visit) {
  constexpr std::int64_t enough_bytes = 1 << 20;
  std::vector<std::byte> buffer;
  for (auto first = rows.begin(), last = first; first != rows.end(); first = last) {
    std::int64_t length = 0;
    while (last != rows.end() && last->position == first->position + length &&
           length < enough_bytes) {
      length += (last++)->bytes;
    }
    buffer.resize(length);
    visit(first->position, buffer, {first, last});
  }
}

/// Writes this rank's share of a file that exists. It is collective.
template <Lazy = void>
void write_share(const Team& team, const Path& path, const std::string& head,
                 std::int64_t data_bytes, const std::vector<StoredRow>& rows,
                 const RowCopier& pack) {
  constexpr std::int64_t window_bytes = 1 << 20;
  const ByteRange data{std::ssize(head), std::ssize(head) + data_bytes};
  const ByteRange own = share_of(team.rank(), team.ranks(), data);
  std::optional<File> file;
  team.attempt([&] { file.emplace(path, File::Mode::update); });
  const auto write_own_part = [&](std::int64_t position, Bytes bytes) {
    if (const ByteRange part = own.within({position, position + std::ssize(bytes)});
        part.size() > 0) {
      team.attempt(
          [&] { file->write(part.first, bytes.subspan(part.first - position, part.size())); });
    }
  };
  std::int64_t longest = 0;
  for (int rank = 0; rank < team.ranks(); ++rank) {
    longest = std::max(longest, share_of(rank, team.ranks(), data).within(data).size());
  }
  write_own_part(0, bytes_of(head));
  std::uint64_t sum = 0;
  for (std::int64_t done = 0; done < longest; done += window_bytes) {
    const auto window_of = [&](int rank) {
      const ByteRange share = share_of(rank, team.ranks(), data).within(data);
      const std::int64_t first = share.first - data.first + done;
      return ByteRange{first, std::min(first + window_bytes, share.end - data.first)};
    };
    const std::vector<std::byte> bytes = collect_window(team, window_of, rows, pack);
    const std::int64_t position = data.first + window_of(team.rank()).first;
    sum += checksum(position, bytes);
    write_own_part(position, bytes);
  }
  sum = checksum_over_ranks(team, sum);
  write_own_part(data.end, std::as_bytes(std::span(&sum, 1)));
  team.together([&] {
    file->sync();
    file->close();
  });
}

template <Lazy = void>
void require_data_length(const File& file, double data_bytes) {
  const double expected = static_cast<double>(header_length(file) + checksum_bytes) + data_bytes;
  require_undamaged(static_cast<double>(file.size()) == expected,
                    fmt::format("it has {} bytes, but its mesh needs {}", file.size(), expected));
}

/// This is collective.
template <Lazy = void>
void read_rows(const Team& team, const File& file, const std::vector<StoredRow>& rows,
               const RowCopier& unpack) {
  std::uint64_t sum = 0;
  std::uint64_t stored = 0;
  on_every_rank(team, [&] {
    const std::int64_t start = header_length(file);
    for_each_stretch(rows, [&](std::int64_t position, auto bytes, auto stretch) {
      file.read(start + position, bytes);
      sum += checksum(start + position, bytes);
      for (const StoredRow& row : stretch) {
        unpack(row, &bytes[row.position - position]);
      }
    });
    file.read(file.size() - checksum_bytes, std::as_writable_bytes(std::span(&stored, 1)));
  });
  sum = checksum_over_ranks(team, sum);
  on_every_rank(team, [&] { require_undamaged(sum == stored, "its cells fail the checksum"); });
}

}  // namespace vlbm::detail
