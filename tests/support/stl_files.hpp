// Solids as triangles, and the bytes of their STL files.
#pragma once

#include <fmt/format.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

#include "vlbm/core/vector.hpp"

namespace vlbm::test {

using Facets = std::vector<std::array<Point<3>, 3>>;

/// From -1 to 1, with each side in so many strips either way.
inline Facets cube_facets(int strips = 1) {
  Facets facets;
  for (int side = 0; side < 6; ++side) {
    const int sign = 1 - 2 * (side % 2);
    const auto at = [&](int i, int j) {
      Point<3> x{};
      x[side / 2] = sign;
      x[(side / 2 + 1) % 3] = sign * (2.0 * i - strips) / strips;
      x[(side / 2 + 2) % 3] = (2.0 * j - strips) / strips;
      return x;
    };
    for (int i = 0; i < strips; ++i) {
      for (int j = 0; j < strips; ++j) {
        facets.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1)});
        facets.push_back({at(i, j), at(i + 1, j + 1), at(i, j + 1)});
      }
    }
  }
  return facets;
}

inline Facets moved(Facets facets, const auto& move) {
  for (auto& facet : facets) {
    for (Point<3>& corner : facet) {
      corner = move(corner);
    }
  }
  return facets;
}

/// Of 12 strips^2 facets.
inline Facets sphere_facets(double radius, int strips) {
  return moved(cube_facets(strips), [=](const Point<3>& x) { return radius / norm(x) * x; });
}

inline std::string binary_stl(const Facets& facets, std::string bytes = "") {
  const auto append = [&](const auto& value) {
    bytes.resize(bytes.size() + sizeof(value));
    std::memcpy(&bytes[bytes.size() - sizeof(value)], &value, sizeof(value));
  };
  bytes.resize(80, ' ');
  append(static_cast<std::uint32_t>(facets.size()));
  for (const auto& facet : facets) {
    append(Vec<float, 3>{});
    for (const Point<3>& corner : facet) {
      append(detail::cast<float>(corner));
    }
    append(std::uint16_t{0});
  }
  return bytes;
}

inline std::string text_stl(const Facets& facets, const std::string& name = "part") {
  std::string text = fmt::format("solid {}\n", name);
  for (const auto& facet : facets) {
    text += "  facet normal 0 0 1\n    outer loop\n";
    for (const Point<3>& x : facet) {
      text += fmt::format("      vertex {:+.8e} {} {}\n", x[0], x[1], x[2]);
    }
    text += "    endloop\n  endfacet\n";
  }
  return text + fmt::format("endsolid {}\n", name);
}

}  // namespace vlbm::test
