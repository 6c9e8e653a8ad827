#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <string>

#include "io/damage.hpp"
#include "io/files.hpp"
#include "io/runs.hpp"
#include "support/catch.hpp"
#include "support/random.hpp"

namespace {

using namespace vlbm;
using namespace vlbm::test;
using Catch::Matchers::ContainsSubstring;
using detail::CheckpointHeader;

template <FlowLaw Law>
struct Saved {
  explicit Saved(const Setup<Law>& its_setup) : setup(its_setup) {
    Solver<Law> solver(setup);
    take_steps(solver, 2);
    write_checkpoint(solver, path);
    bytes = contents(path);
    const detail::File file(path, detail::File::Mode::read);
    header = detail::read_header(file);
    header_length = detail::header_length(file);
  }

  /// What reading these bytes throws; nothing if they are read.
  [[nodiscard]] std::string refusal(const std::string& file) const {
    put(path, file);
    try {
      (void)read_checkpoint(setup, path);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  }

  /// The file with another header and right checksums, as a faulty writer would leave it.
  [[nodiscard]] std::string with_header(const std::function<void(CheckpointHeader&)>& edit) const {
    CheckpointHeader edited = header;
    edit(edited);
    const std::string head = detail::encoded(edited);
    std::string cells = bytes.substr(header_length, bytes.size() - header_length - 8);
    detail::encode(cells, detail::checksum(std::ssize(head), detail::bytes_of(cells)));
    return head + cells;
  }

  Setup<Law> setup;
  ScratchFolder folder;
  std::filesystem::path path = folder / "chk";
  std::string bytes;
  CheckpointHeader header;
  std::size_t header_length;
};

TEST_CASE("A checkpoint with any one byte changed, or cut short anywhere, is refused") {
  const Saved saved(drifting_blast<Euler<1>>(8, 2));
  REQUIRE(saved.refusal(saved.bytes).empty());
  Random random(1);
  for (std::size_t at = 0; at < saved.bytes.size(); ++at) {
    CAPTURE(at);
    std::string changed = saved.bytes;
    changed[at] = static_cast<char>(changed[at] ^ random.whole(1, 255));
    REQUIRE_THAT(saved.refusal(changed), ContainsSubstring(saved.path.string()));
    REQUIRE_THAT(saved.refusal(saved.bytes.substr(0, at)),
                 ContainsSubstring(at < 16 ? "does not start as a checkpoint" : "damaged"));
  }
  CHECK_THAT(saved.refusal(saved.bytes + '\0'), ContainsSubstring("its mesh needs"));
}

TEST_CASE("A checkpoint with stretches moved, repeated, zeroed or dropped is refused") {
  const Saved saved(crowded_blast<Euler<2>>(8, 2));
  const int size = static_cast<int>(saved.bytes.size());
  for (int seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const int length = random.among({4, 8, 144, 512, random.whole(1, 999)});
    const int from = random.whole(0, size - length) / 4 * 4;
    const int to = random.whole(0, size - length) / 4 * 4;
    std::string changed = saved.bytes;
    if (seed % 4 == 0) {
      changed.replace(to, length, saved.bytes, from, length);
      changed.replace(from, length, saved.bytes, to, length);
    } else if (seed % 4 == 1) {
      changed.insert(to, saved.bytes, from, length);
    } else {
      changed.replace(to, length, seed % 4 == 2 ? length : 0, '\0');
    }
    REQUIRE(saved.refusal(changed).empty() == (changed == saved.bytes));
  }
}

TEST_CASE("A wrong header with a right checksum is refused, or gives a solver that works") {
  const Saved saved(crowded_blast<Euler<2>>(12, 3));
  int refused = 0;
  int read = 0;
  const int words = static_cast<int>(saved.header_length / 8);
  Random random(2);
  for (int word = 3; word + 1 < words; ++word) {
    std::string changed = saved.bytes;
    std::int64_t value = 0;
    std::memcpy(&value, &changed[8 * word], 8);
    value = random.among<std::int64_t>({value ^ 1, value ^ 2, -1, 1 << 30, INT64_MAX, INT64_MIN});
    CAPTURE(word, value);
    std::memcpy(&changed[8 * word], &value, 8);
    const auto sum = detail::checksum(0, detail::bytes_of(changed).first(saved.header_length - 8));
    std::memcpy(&changed[saved.header_length - 8], &sum, 8);
    put(saved.path, changed);
    try {
      Solver<Euler<2>> solver = read_checkpoint(saved.setup, saved.path);
      if (++read % 8 == 0) {  // nearly all of these are digits of the inflow
        solver.step();
      }
      REQUIRE(is_positive(solver));
    } catch (const Error&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
  CHECK(read > 0);
}

TEST_CASE("Random damage under right checksums gives an Error or a solver, in either format") {
  const auto [name, bgk] = GENERATE(table<std::string, bool>({{"format_1.chk", true},
                                                              {"format_1.chk", false},
                                                              {"format_2.chk", true},
                                                              {"format_2.chk", false}}));
  const ScratchFolder folder;
  const std::string whole = contents(VLBM_TEST_DATA_DIR "/" + name);
  const auto setup = with_bgk(channel(), bgk);
  const char* rounds = std::getenv("VLBM_FUZZ_ROUNDS");  // NOLINT(concurrency-mt-unsafe)
  int read = 0;
  int refused = 0;
  for (int seed = 0; seed < (rounds != nullptr ? std::stoi(rounds) : 400); ++seed) {
    CAPTURE(name, bgk, seed);
    put(folder / "chk", with_right_checksums(damaged(whole, Random(seed))));
    const MemoryCap cap(256 << 20);
    try {
      Solver<Euler<2>> solver = read_checkpoint(setup, folder / "chk");
      ++read;
      REQUIRE(is_positive(solver));
      solver.step();
    } catch (const Error& error) {
      REQUIRE_THAT(error.what(), !ContainsSubstring("memory"));
      ++refused;
    }
  }
  CHECK(read > 20);
  CHECK(refused > 20);
}

TEST_CASE("No page of a checkpoint has two writers") {
  const int ranks = GENERATE(1, 2, 7, 1000);
  const detail::ByteRange data{GENERATE(3008, 200000), GENERATE(200004, 987654320)};
  std::int64_t next = 0;
  for (int rank = 0; rank < ranks; ++rank) {
    const detail::ByteRange share = detail::share_of(rank, ranks, data);
    REQUIRE(share.first == next);
    REQUIRE(share.first % 65536 == 0);
    REQUIRE(share.within(data).size() <= data.size() / ranks + 65536 + ranks);
    next = share.end;
  }
  CHECK(next >= data.end + detail::checksum_bytes);
}

TEST_CASE("A stored mesh is checked before it is built") {
  Saved saved(drifting_blast<Euler<2>>(16, 3));
  const auto refusal_of = [&](const std::vector<CheckpointHeader::Wholes>& covered) {
    return saved.refusal(saved.with_header([&](CheckpointHeader& header) {
      header.covered = covered;
      header.solid.resize(covered.size());
    }));
  };
  REQUIRE(refusal_of(saved.header.covered).empty());
  CHECK_THAT(refusal_of({{4, 4, 17, 8}, {}}), ContainsSubstring("outside the domain"));
  CHECK_THAT(refusal_of({{4, 4, 8}, {}}), ContainsSubstring("lacks a corner"));
  CHECK_THAT(refusal_of({{4, 4, 8, 8}, {8, 8, 10, 10}, {}}), ContainsSubstring("not nested"));
  CHECK_THAT(refusal_of({{0, 4, 8, 12}, {0, 14, 2, 16}, {}}), ContainsSubstring("not nested"));
  CHECK_THAT(refusal_of({{4, 4, 8, 8}}), ContainsSubstring("levels do not fit"));
  CHECK_THAT(refusal_of({{4, 4, 8, 8}, {}}), ContainsSubstring("its mesh needs"));

  saved.setup.refinement.levels = 24;
  std::vector<CheckpointHeader::Wholes> everything(24);
  for (int level = 0; level < 23; ++level) {
    everything[level] = {0, 0, 16 << level, 16 << level};
  }
  CHECK_THAT(refusal_of(everything), ContainsSubstring("fewer bytes than refined cells"));
}

TEST_CASE("A checkpoint of another kind of run is refused, with both values") {
  Saved saved(crowded_blast<Euler<2>>(12, 3));
  auto& setup = saved.setup;
  const auto check_refusal = [&](const std::string& words) {
    CHECK_THAT(saved.refusal(saved.bytes), ContainsSubstring(words));
  };
  SECTION("version") {
    saved.bytes[16] = 4;
    check_refusal("format version 4, but this release reads 1 to 3");
  }
  SECTION("dimension") {
    CHECK_THROWS_WITH(read_checkpoint(drifting_blast<Euler<1>>(12, 3), saved.path),
                      ContainsSubstring("dimension is 2, but the set-up's is 1"));
  }
  SECTION("ratio") {
    CHECK_THROWS_WITH(read_checkpoint<3>(setup, saved.path),
                      ContainsSubstring("ratio is 2, but the set-up's is 3"));
  }
  SECTION("components") {
    saved.bytes = saved.with_header([](CheckpointHeader& header) { header.components = 6; });
    check_refusal("components is 6, but the set-up's is 4");
  }
  SECTION("cells") {
    setup.domain.cells = {24, 24};
    check_refusal("cells is (12, 12), but the set-up's is (24, 24)");
  }
  SECTION("domain") {
    setup.domain.upper = {1.5, 1.5};
    check_refusal("(0, 0) to (1, 1), but the set-up's is (0, 0) to (1.5, 1.5)");
  }
  SECTION("periodicity") {
    setup.boundaries = Wall{};
    check_refusal("periodicity is (1, 0), but the set-up's is (0, 0)");
  }
  SECTION("obstacle") {
    setup.obstacle.contains = [](const Point<2>& x) { return norm(x - Point<2>{0.5, 0.6}) < 0.15; };
    check_refusal("same obstacle");
    setup.obstacle = {};
    check_refusal("same obstacle");
  }
  SECTION("levels") {
    setup.refinement.levels = 2;
    check_refusal("uses 3 levels, but the set-up has 2");
  }
  SECTION("gas") {
    setup.law.gas.gamma = GENERATE(5.0 / 3, 1.4 + 1e-9);
    check_refusal("another gas");
  }
  SECTION("but not for a difference in the last bit") {
    setup.law.gas.gamma = std::nextafter(1.4, 2);
    setup.domain.upper[1] = std::nextafter(1.0, 2);
    CHECK(saved.refusal(saved.bytes).empty());
  }
  SECTION("no file") {
    CHECK_THROWS_WITH(read_checkpoint(setup, saved.folder / "none"), ContainsSubstring("none"));
    CHECK_THROWS_AS(read_checkpoint(setup, saved.folder.path()), Error);
  }
}

}  // namespace
