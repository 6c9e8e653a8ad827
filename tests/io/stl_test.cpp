#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <string>

#include "io/files.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/stl_files.hpp"
#include "vlbm/io/stl.hpp"

namespace {

using namespace vlbm;
using namespace vlbm::test;
using Catch::Matchers::ContainsSubstring;

Shape<3> read_bytes(const std::string& bytes) {
  const ScratchFolder folder;
  put(folder / "body.stl", bytes);
  return read_stl(folder / "body.stl");
}

/// In the gas the distance must agree; inside, the sign.
void check_shape(const std::string& bytes, const Shape<3>& exact, double tolerance = 1e-6) {
  const Shape<3> read = read_bytes(bytes);
  Random random(1);
  double worst = 0;
  for (int i = 0; i < 1000; ++i) {
    const Point<3> x{random.uniform(-2, 3), random.uniform(-2, 3), random.uniform(-2, 2)};
    worst = std::max(worst,
                     std::abs(std::max(read.distance(x), 0.0) - std::max(exact.distance(x), 0.0)));
  }
  CHECK(worst <= tolerance);
}

Shape<3> cube() { return Shape<3>::box({-1, -1, -1}, {1, 1, 1}); }

Facets shifted_cube(const Point<3>& shift) {
  return moved(cube_facets(), [=](const Point<3>& x) { return x + shift; });
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
  for (auto at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size())) {
    text.replace(at, old.size(), with);
  }
  return text;
}

}  // namespace

TEST_CASE("STL files in each dialect give the same body") {
  const std::string text = text_stl(cube_facets(2));
  std::string upper = text;
  std::ranges::transform(text, upper.begin(),
                         [](char c) { return static_cast<char>(std::toupper(c)); });
  for (const std::string& bytes :
       {text, upper, "\xEF\xBB\xBF " + text, replaced(text, "\n", "\r\n"),
        replaced(text, "\n", "\r"), replaced(text, "\n", " "), replaced(text, " ", "\t"),
        replaced(text, "normal 0 0 1", "normal nan -nan 1.#QNAN"), text + '\0', text + "\x1A",
        text.substr(0, text.size() - 6), text_stl(cube_facets(), ""),
        text_stl(cube_facets(), "a facet of 立方体"), binary_stl(cube_facets(2)),
        binary_stl(cube_facets(), "solid part"),
        binary_stl(cube_facets(), "solid part\nfacet normal") + '\n'}) {
    CAPTURE(bytes.substr(0, 60));
    check_shape(bytes, cube());
  }
}

TEST_CASE("flawed facets give the same body") {
  Facets facets = cube_facets(4);
  Random random(GENERATE(1, 2));
  double tolerance = 1e-6;
  SECTION("some or all flipped") {
    const int rarity = GENERATE(1, 3);
    for (auto& facet : facets) {
      std::swap(facet[0], facet[random.one_in(rarity) ? 1 : 0]);
    }
  }
  SECTION("without area, or twice") {
    facets.push_back({facets[3][0], facets[3][0], facets[9][1]});
    facets.push_back({Point<3>{5, 5, 5}, Point<3>{6, 6, 6}, Point<3>{7, 7, 7}});
    facets.push_back(facets[random.whole(0, 100)]);
  }
  SECTION("one missing") { facets.erase(facets.begin() + random.whole(0, 100)); }
  SECTION("with small gaps") {
    tolerance = 2e-4;
    facets = moved(facets, [&](const Point<3>& x) {
      return x +
             1e-4 * Point<3>{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
    });
  }
  SECTION("with corners on the edges of others") {
    const Facets coarse = cube_facets();
    std::copy_n(coarse.begin(), 2, facets.erase(facets.begin(), facets.begin() + 30));
  }
  check_shape(binary_stl(facets), cube(), tolerance);
}

TEST_CASE("several solids give their union") {
  const Point<3> shift =
      GENERATE(Point<3>{0.7, 0.9, 0.3}, Point<3>{2, 2, 0}, Point<3>{2, 0, 0}, Point<3>{2.5, 0, 0});
  check_shape(text_stl(cube_facets()) + text_stl(shifted_cube(shift)),
              cube() | cube().shifted(shift));
}

TEST_CASE("a bad STL file gets a message with the cause and the place") {
  const std::string text = text_stl(cube_facets());
  const std::string binary = binary_stl(cube_facets());
  Facets spoiled = cube_facets();
  spoiled[4][1][2] = NAN;
  Facets open = cube_facets(4);
  open.resize(open.size() - 64);
  const auto check = [](const std::string& bytes, const std::string& cause,
                        const std::string& place) {
    CHECK_THROWS_WITH(read_bytes(bytes), ContainsSubstring("body.stl") &&
                                             ContainsSubstring(cause) && ContainsSubstring(place));
  };
  check("", "empty", "");
  check(std::string(200, 'v'), "no STL file", "solid");
  check(text_stl({}), "empty", "");
  check(binary_stl({}), "empty", "");
  check(text.substr(0, text.find("endloop")), "cut short", "line 7");
  check(binary.substr(0, 400), "cut short", "facet 6");
  check(binary.substr(0, 80) + "\xFF\xFF\xFF\xFF" + binary.substr(84), "4294967295", "684 bytes");
  check(text_stl(spoiled), "finite", "line 33");
  check(binary_stl(spoiled), "finite", "facet 5");
  check(binary_stl(open), "open", "(");
  CHECK_THROWS_WITH(read_stl("no such.stl"), ContainsSubstring("no such.stl"));
}

TEST_CASE("any damage to an STL file gives a shape or an Error") {
  const char* const asked = std::getenv("VLBM_FUZZ_ROUNDS");  // NOLINT(concurrency-mt-unsafe)
  const int rounds = asked == nullptr ? 2000 : std::stoi(asked);
  const std::array clean{text_stl(cube_facets()), binary_stl(sphere_facets(1, 2))};
  Random random(7);
  int shapes = 0;
  for (int round = 0; round < rounds; ++round) {
    std::string bytes = clean[round % 2];
    for (int blows = random.whole(1, 4); blows > 0; --blows) {
      const auto place = [&] { return random.whole(0, static_cast<int>(bytes.size()) - 1); };
      if (random.one_in(4)) {
        bytes.replace(place(), random.whole(0, 60), bytes.substr(place(), random.whole(1, 200)));
      } else {
        bytes[place()] =
            static_cast<char>(random.one_in(2) ? random.whole(0, 255) : random.whole('0', '9'));
      }
    }
    try {
      const double distance = detail::stl_shape(bytes).distance({0.1, 0.2, 0.3});
      REQUIRE_FALSE(std::isnan(distance));
      ++shapes;
    } catch (const Error& error) {
      REQUIRE(std::string(error.what()).size() > 20);
    }
  }
  CHECK(shapes > rounds / 20);
}
