// Damages checkpoints at random, in ways that their checksums do not show.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <string>

#include "support/random.hpp"
#include "vlbm/io/checkpoint/header.hpp"

namespace vlbm::test {

inline constexpr int header_length_word = 3;

inline std::int64_t word_in(const std::string& bytes, std::int64_t word) {
  std::int64_t value = 0;
  std::memcpy(&value, &bytes[8 * word], 8);
  return value;
}

inline void set_word(std::string& bytes, std::int64_t word, std::int64_t value) {
  std::memcpy(&bytes[8 * word], &value, 8);
}

/// Changes, drops or repeats a few words. Most of a header is zero digits, which are seldom chosen.
inline std::string damaged(std::string bytes, Random random) {
  for (int edits = random.whole(1, 3); edits > 0; --edits) {
    const int words = static_cast<int>(bytes.size() / 8);
    const int header = static_cast<int>(
        std::clamp<std::int64_t>(word_in(bytes, header_length_word) / 8, 5, words));
    int word = 0;
    for (int tries = 0; tries == 0 || (tries < 8 && word_in(bytes, word) == 0); ++tries) {
      word = random.whole(2, (random.whole(0, 3) == 0 ? words : header) - 1);
    }
    const std::int64_t old = word_in(bytes, word);
    if (const int kind = random.whole(0, 7); kind < 4) {
      set_word(bytes, word,
               random.among<std::int64_t>({old ^ (std::int64_t{1} << random.whole(0, 62)), old ^ 1,
                                           old / 2, random.whole(-1, 20), INT32_MAX, INT64_MAX,
                                           INT64_MIN}));
    } else if (kind < 6) {
      set_word(bytes, word,
               std::bit_cast<std::int64_t>(
                   random.among<double>({NAN, INFINITY, -1, 1e308, 1e-308, 1e30})));
    } else if (word > header_length_word) {
      const int count = std::min(random.among({1, 4, 16}), words - word);
      const std::string stretch = bytes.substr(std::size_t{8} * word, std::size_t{8} * count);
      bytes.replace(std::size_t{8} * word, stretch.size(), kind == 6 ? "" : stretch + stretch);
      set_word(bytes, header_length_word,
               std::int64_t{8} * (header + (word >= header ? 0
                                            : kind == 6    ? -count
                                                           : count)));
    }
  }
  return bytes;
}

inline std::string with_right_checksums(std::string bytes) {
  const std::int64_t header = word_in(bytes, header_length_word);
  const std::int64_t size = std::ssize(bytes);
  if (header >= 40 && header % 8 == 0 && header <= size - 8) {
    const auto seal = [&](std::int64_t first, std::int64_t end) {
      const auto sum =
          detail::checksum(first, detail::bytes_of(bytes).subspan(first, end - 8 - first));
      set_word(bytes, end / 8 - 1, static_cast<std::int64_t>(sum));
    };
    seal(0, header);
    seal(header, size);
  }
  return bytes;
}

/// While it lives, this process can grow by no more than so many bytes, on Linux.
class MemoryCap {
 public:
  explicit MemoryCap(rlim_t bytes) {
    ::getrlimit(RLIMIT_AS, &limit_);
    if (rlim_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
      const rlimit lowered{std::min(pages * sysconf(_SC_PAGESIZE) + bytes, limit_.rlim_cur),
                           limit_.rlim_max};
      ::setrlimit(RLIMIT_AS, &lowered);
    }
  }

  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap() { ::setrlimit(RLIMIT_AS, &limit_); }

 private:
  rlimit limit_{};
};

}  // namespace vlbm::test
