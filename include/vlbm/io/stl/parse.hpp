// The triangles in the bytes of an STL file. Normals are not read: they are often wrong.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "vlbm/core/error.hpp"
#include "vlbm/core/language/lazy.hpp"
#include "vlbm/core/text.hpp"
#include "vlbm/geometry/shapes/facets.hpp"
#include "vlbm/io/files/numbers.hpp"

namespace vlbm::detail {

inline constexpr std::size_t stl_header_bytes = 84;
inline constexpr std::size_t stl_facet_bytes = 50;

inline std::uint32_t stl_facet_count(std::string_view bytes) {
  std::uint32_t count = 0;
  std::memcpy(&count, &bytes[stl_header_bytes - sizeof(count)], sizeof(count));
  return count;
}

template <Lazy = void>
std::vector<Triangle> binary_stl_triangles(std::string_view bytes) {
  require(bytes.size() >= stl_header_bytes,
          "it is no text STL file, and its {} bytes are too few for a binary one's header of {}: "
          "use a whole copy",
          bytes.size(), stl_header_bytes);
  const std::uint32_t count = stl_facet_count(bytes);
  const std::size_t room = (bytes.size() - stl_header_bytes) / stl_facet_bytes;
  require(count <= room,
          "it is cut short, or no STL file: its header counts {} facets, but its {} bytes end "
          "after facet {}: use a whole copy",
          count, bytes.size(), room);
  std::vector<Triangle> triangles(count);
  for (std::size_t facet = 0; facet < count; ++facet) {
    const std::size_t start = stl_header_bytes + facet * stl_facet_bytes;
    std::array<Vec<float, 3>, 4> normal_and_corners{};
    std::memcpy(normal_and_corners.data(), &bytes[start], sizeof(normal_and_corners));
    for (int i = 0; i < 3; ++i) {
      const Point<3> corner = triangles[facet][i] = cast<double>(normal_and_corners[1 + i]);
      if (!is_finite(norm(corner))) {
        fail("facet {}, at byte {}, has the corner {}, which is not finite: export the solid again",
             facet + 1, start, text(corner));
      }
    }
  }
  return triangles;
}

/// The words of a text STL file, in any case.
class StlWords {
 public:
  explicit StlWords(std::string_view text) : text_(text), rest_(text) {
    rest_.remove_prefix(rest_.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    next();
  }

  [[nodiscard]] bool at_end() const { return word_.empty(); }

  [[nodiscard]] bool is(std::string_view keyword) const {
    return std::equal(keyword.begin(), keyword.end(), word_.begin(), word_.end(),
                      [](char lower, char given) { return lower == (given | 0x20); });
  }

  /// Takes the word if it is this one.
  bool take(std::string_view keyword) {
    const bool found = is(keyword);
    if (found) {
      next();
    }
    return found;
  }

  void expect(std::string_view keyword) {
    if (!take(keyword)) {
      complain(fmt::format("\"{}\"", keyword));
    }
  }

  double coordinate() {
    const auto value = number_in(word_);
    if (!value || !(std::abs(*value) < 3.4e38)) {
      complain("a finite number");
    }
    next();
    return *value;
  }

  /// Passes a name or a normal, which may be any words.
  void skip_to(std::initializer_list<std::string_view> keywords) {
    while (!at_end() && std::none_of(keywords.begin(), keywords.end(),
                                     [&](auto keyword) { return is(keyword); })) {
      next();
    }
  }

  /// Passes a solid's name, which may itself be a keyword.
  void skip_name() {
    const bool on_same_line = std::string_view(previous_end_, word_.data()).find_first_of("\r\n") ==
                              std::string_view::npos;
    const std::string_view line =
        rest_.substr(0, std::min<std::size_t>(rest_.find_first_of("\r\n"), 257));
    if (on_same_line && line.size() < 257) {  // else the whole solid is on one line
      rest_.remove_prefix(line.size());
      next();
    }
  }

  [[noreturn]] void complain(std::string_view wanted) const {
    const std::string_view before = text_.substr(0, text_.size() - rest_.size());
    const auto line = 1 + std::max(std::count(before.begin(), before.end(), '\n'),
                                   std::count(before.begin(), before.end(), '\r'));
    require(!at_end(), "it is cut short: it ends on line {}, where {} is due: use a whole copy",
            line, wanted);
    std::string shown(word_.substr(0, 40));
    std::replace_if(
        shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
    fail("line {} has \"{}\" where {} is due: mend it, or export the solid again", line, shown,
         wanted);
  }

 private:
  void next() {
    const auto is_blank = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
    const auto* const first = std::find_if_not(rest_.begin(), rest_.end(), is_blank);
    const auto* const end = std::find_if(first, rest_.end(), is_blank);
    previous_end_ = rest_.data();
    word_ = {first, end};
    rest_ = {end, rest_.end()};
  }

  std::string_view text_;
  std::string_view rest_;
  std::string_view word_;
  const char* previous_end_ = nullptr;
};

template <Lazy = void>
Triangle take_facet(StlWords& words) {
  words.skip_to({"outer", "vertex", "endfacet"});
  words.expect("outer");
  words.expect("loop");
  Triangle triangle;
  for (Point<3>& corner : triangle) {
    words.expect("vertex");
    for (double& coordinate : corner) {
      coordinate = words.coordinate();
    }
  }
  words.expect("endloop");
  words.expect("endfacet");
  return triangle;
}

template <Lazy = void>
std::vector<Triangle> text_stl_triangles(StlWords words) {
  std::vector<Triangle> triangles;
  while (words.take("solid")) {
    words.skip_name();
    words.skip_to({"facet", "endsolid"});
    while (words.take("facet")) {
      triangles.push_back(take_facet(words));
    }
    if (!words.take("endsolid")) {
      words.complain(R"("facet" or "endsolid")");
    }
    words.skip_name();
    words.skip_to({"solid", "facet"});
  }
  if (!words.at_end()) {
    words.complain("\"solid\"");
  }
  return triangles;
}

/// A binary file's header may start with "solid" too. But its count of facets has a zero byte, or
/// else fits the file's size.
template <Lazy = void>
std::vector<Triangle> stl_triangles(std::string_view bytes) {
  require(!bytes.empty(), "it is empty: export the solid again");
  const StlWords words(bytes);
  const bool counts =
      bytes.size() >= stl_header_bytes &&
      (stl_facet_count(bytes) == (bytes.size() - stl_header_bytes) / stl_facet_bytes ||
       bytes.substr(0, bytes.find_last_not_of('\0') + 1).find('\0') != std::string_view::npos);
  require(
      counts || words.is("solid") || bytes.size() < stl_header_bytes,
      "it is no STL file: a text one starts with \"solid\", and a binary one counts its facets. "
      "Export the solid as STL");
  auto triangles =
      words.is("solid") && !counts ? text_stl_triangles(words) : binary_stl_triangles(bytes);
  require(!triangles.empty(), "it is empty, with no facet: export the solid again");
  return triangles;
}

}  // namespace vlbm::detail
