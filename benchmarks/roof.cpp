// The memory roof: how fast one thread can update a 1 GiB array in place, counting the bytes read
// and written.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstddef>

#include "vlbm/core/memory.hpp"

int main() {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t bytes = std::size_t{1} << 30;
  constexpr std::size_t count = bytes / sizeof(double);
  constexpr int passes = 5;

  vlbm::detail::Buffer<double> buffer;  // the same kind of pages that a solver gets
  buffer.fit(count);
  double* const values = buffer.data();
  std::fill_n(values, count, 0.0);

  double fastest = 0;
  for (int pass = 0; pass < passes; ++pass) {
    const auto start = Clock::now();
    std::for_each_n(values, count, [](double& value) { value += 1; });
    const std::chrono::duration<double> seconds = Clock::now() - start;
    fastest = std::max(fastest, 2 * bytes / seconds.count());
  }
  fmt::print("{{\"bytes_per_second\": {}}}\n", fastest);
  // Reading the array keeps the compiler from dropping the passes.
  return std::count(values, values + count, passes) == count ? 0 : 1;
}
