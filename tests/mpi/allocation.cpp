// The library takes its large arrays from the aligned operator new, which this lets fail.
#define VLBM_TEST_REPLACES_NEW  // keeps this file out of the bundles
#include <cstdlib>
#include <new>

namespace vlbm::test {

int& arrays_until_failure() {
  static int count = -1;
  return count;
}

}  // namespace vlbm::test

void* operator new(std::size_t bytes, std::align_val_t alignment) {
  int& count = vlbm::test::arrays_until_failure();
  void* array = nullptr;
  if ((count >= 0 && count-- == 0) ||
      posix_memalign(&array, static_cast<std::size_t>(alignment), bytes) != 0) {
    throw std::bad_alloc();
  }
  return array;
}

void operator delete(void* array, std::align_val_t /*alignment*/) noexcept { std::free(array); }

void operator delete(void* array, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  std::free(array);
}
