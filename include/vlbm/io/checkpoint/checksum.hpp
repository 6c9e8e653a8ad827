// The checksum of checkpoints. It is a sum over a file's 32-bit words, so ranks can add up their
// parts in any order. Each term is a bijection of its word, so one changed word always shows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "vlbm/io/files/file.hpp"

namespace vlbm::detail {

/// Gives the part of the checksum that comes from bytes at an offset. Both their length and the
/// offset are whole words.
inline std::uint64_t checksum(std::int64_t offset, Bytes bytes) {
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at < bytes.size(); at += sizeof(std::uint32_t)) {
    std::uint32_t word = 0;
    std::memcpy(&word, &bytes[at], sizeof(word));
    // The mixing function of SplitMix64 (Steele, Lea and Flood).
    std::uint64_t z = word + 0x9e3779b97f4a7c15 * ((offset + at) / sizeof(word) + 1);
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    sum += z ^ (z >> 31);
  }
  return sum;
}

}  // namespace vlbm::detail
