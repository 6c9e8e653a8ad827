// Moves the bytes of a checkpoint: the header, every rank's rows, and the checksum of the rows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <string>
#include <vector>

#include "vlbm/io/checkpoint/checksum.hpp"
#include "vlbm/io/checkpoint/header.hpp"
#include "vlbm/io/checkpoint/sections.hpp"
#include "vlbm/io/files/publish.hpp"

namespace vlbm::detail {

/// Copies a row between its block and its bytes.
using RowCopier = std::function<void(const StoredRow&, std::byte*)>;

/// Collective.
inline std::uint64_t checksum_over_ranks(const Team& team, std::uint64_t own) {
  const auto parts = team.gather<std::uint64_t>(std::span(&own, 1));
  return std::accumulate(parts.begin(), parts.end(), std::uint64_t{0});
}

/// Visits (position, bytes, rows) for stretches of the file that this rank's rows fill without a
/// gap. A system call for each row would take longer than the disk does.
inline void for_each_stretch(const std::vector<StoredRow>& rows,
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

/// Collective.
inline void write_checkpoint_file(const Team& team, const Path& path,
                                  const CheckpointHeader& header,
                                  const std::vector<StoredRow>& rows, const RowCopier& pack) {
  publish_file(team, path, checkpoint_signature, [&](const Path& draft) {
    const std::string head = encoded(header);
    std::uint64_t sum = 0;
    on_every_rank(team, [&] {
      File file(draft, File::Mode::update);
      for_each_stretch(rows, [&](std::int64_t position, auto bytes, auto stretch) {
        for (const StoredRow& row : stretch) {
          pack(row, &bytes[row.position - position]);
        }
        sum += checksum(std::ssize(head) + position, bytes);
        file.write(std::ssize(head) + position, bytes);
      });
      file.sync();
      file.close();
    });
    sum = checksum_over_ranks(team, sum);
    on_first_rank(team, [&] {
      File file(draft, File::Mode::update);
      file.append(std::as_bytes(std::span(&sum, 1)));
      file.write(0, bytes_of(head));
      file.sync();
      file.close();
    });
  });
}

inline void require_data_length(const File& file, double data_bytes) {
  const double expected = static_cast<double>(header_length(file) + checksum_bytes) + data_bytes;
  require_undamaged(static_cast<double>(file.size()) == expected,
                    fmt::format("it has {} bytes, but its mesh needs {}", file.size(), expected));
}

/// Collective.
inline void read_rows(const Team& team, const File& file, const std::vector<StoredRow>& rows,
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
