// The team of threads, and the pool of arrays.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/catch.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/core/parallel/team.hpp"

using namespace vlbm;

namespace {

#ifdef _OPENMP
constexpr int most_threads = 3;
#else
constexpr int most_threads = 1;
#endif

bool starts_a_cache_line(const double* array) {
  return reinterpret_cast<std::uintptr_t>(array) % detail::cache_line_bytes == 0;
}

}  // namespace

TEST_CASE("A team does each item once, on one of its threads", "[team]") {
  const detail::Team team(GENERATE(range(1, most_threads + 1)), {});
  const int count = GENERATE(0, 1, 2, 1000);
  std::vector<int> visits(count);
  std::vector<int> threads(count);
  team.for_each(count, [&](int item, int thread) {
    ++visits.at(item);
    threads.at(item) = thread;
  });
  CHECK(visits == std::vector<int>(count, 1));
  CHECK(std::ranges::all_of(threads, [&](int n) { return 0 <= n && n < team.threads(); }));
}

TEST_CASE("The lowest item's exception reaches the caller, and the team works on", "[team]") {
  const detail::Team team(GENERATE(range(1, most_threads + 1)), {});
  const auto failing = [](int item, int /*thread*/) {
    if (item >= 137) {
      throw std::domain_error(std::to_string(item));
    }
  };
  CHECK_THROWS_AS(team.for_each(500, failing), std::domain_error);
  CHECK_THROWS_WITH(team.for_each(500, failing), "137");
  struct Foreign {};
  CHECK_THROWS_AS(team.for_each(500, [](int, int) { throw Foreign{}; }), Foreign);
  CHECK_THROWS_AS(team.attempt([] { throw Foreign{}; }), Foreign);

  CHECK_NOTHROW(team.agree());
  bool worked = false;
  team.attempt([&] { worked = true; });
  CHECK(worked);
}

TEST_CASE("A pool's arrays start as NaN, and keep their values while it grows", "[pool]") {
  constexpr int length = 24;
  detail::Pool<double> pool(length);
  pool.reserve(GENERATE(0, 7, 100));
  std::vector<double*> arrays;
  for (int i = 0; i < 50; ++i) {
    double* array = arrays.emplace_back(pool.take());
    REQUIRE(starts_a_cache_line(array));
    REQUIRE(std::all_of(array, array + length, [](double x) { return std::isnan(x); }));
    std::fill_n(array, length, i);
  }
  for (int i = 0; i < 50; ++i) {
    REQUIRE(std::count(arrays[i], arrays[i] + length, i) == length);
  }
}

TEST_CASE("A pool hands out what came back before anything new", "[pool]") {
  detail::Pool<double> pool(8);
  pool.reserve(10);
  const std::set returned{pool.take(), pool.take(), pool.take()};
  for (double* array : returned) {
    pool.give_back(array);
  }
  CHECK(std::set{pool.take(), pool.take(), pool.take()} == returned);
  CHECK_FALSE(returned.contains(pool.take()));
}

TEST_CASE("A buffer keeps its room until more is asked for", "[pool]") {
  const int count = GENERATE(100, 300'000);  // the larger one takes huge pages
  detail::Buffer<double> buffer;
  buffer.fit(count);
  double* const data = buffer.data();
  CHECK(starts_a_cache_line(data));
  data[count - 1] = 5;
  buffer.fit(1);
  buffer.fit(count);
  REQUIRE(buffer.data() == data);
  CHECK(data[count - 1] == 5);
  buffer.fit(count + 1);
  CHECK(buffer.data() != data);
}
