// Large aligned arrays that are reused, because fresh pages are slow to touch.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <limits>
#include <memory>
#include <new>

#if defined(__linux__)
#include <sys/mman.h>
#endif

#include "vlbm/core/language/assert.hpp"
#include "vlbm/core/language/list.hpp"

namespace vlbm::detail {

inline constexpr int cache_line_bytes = 64;

/// A Buffer is uninitialised room that only grows.
template <std::floating_point Real>
class Buffer {
 public:
  [[nodiscard]] Real* data() const { return data_.get(); }

  /// Makes room for `count` numbers. The contents are lost if that takes more room.
  [[gnu::noinline]] void fit(std::size_t count) {
    if (count <= capacity_) {
      return;
    }
    constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;
    const std::size_t capacity = std::max(count, capacity_ + capacity_ / 2);
    const std::size_t bytes = capacity * sizeof(Real);
    const bool huge = bytes >= huge_page_bytes;
    const std::align_val_t alignment{huge ? huge_page_bytes : cache_line_bytes};
    data_ = {static_cast<Real*>(::operator new(bytes, alignment)), Release{alignment}};
    capacity_ = capacity;
#if defined(__linux__)
    if (huge) {
      madvise(data_.get(), bytes, MADV_HUGEPAGE);
    }
#endif
  }

 private:
  struct Release {
    std::align_val_t alignment;
    void operator()(Real* data) const { ::operator delete(data, alignment); }
  };

  std::unique_ptr<Real, Release> data_;
  std::size_t capacity_ = 0;
};

/// Hands out arrays of one length and takes them back. They live as long as the pool.
template <std::floating_point Real>
class Pool {
 public:
  explicit Pool(std::size_t length) : length_(length) {}

  [[nodiscard]] std::size_t length() const { return length_; }

  /// Prepares for `count` calls of take with one allocation.
  void reserve(std::size_t count) {
    const std::size_t ready = returned_.size() + unused_.size();
    if (count <= ready) {
      return;
    }
    const std::size_t added = std::max(count - ready, made_ / 2);
    returned_.reserve(made_ + added);  // so that give_back cannot fail
    unused_.reserve(unused_.size() + added);
    chunks_.push_back({}).fit(added * length_);
    for (std::size_t i = added; i-- > 0;) {
      unused_.push_back(chunks_.back().data() + i * length_);
    }
    made_ += added;
  }

  /// A new array is full of NaN, so that reading what was never written cannot pass unnoticed.
  Real* take() {
    reserve(1);
    const bool fresh = returned_.empty();
    List<Real*>& source = fresh ? unused_ : returned_;
    Real* array = source.back();
    source.pop_back();
    if (fresh) {
      std::fill_n(array, length_, std::numeric_limits<Real>::quiet_NaN());
    }
    return array;
  }

  void give_back(Real* array) {
    VLBM_ASSERT(array != nullptr && returned_.size() + unused_.size() < made_);
    returned_.push_back(array);
  }

 private:
  std::size_t length_;
  std::size_t made_ = 0;
  List<Buffer<Real>> chunks_;
  List<Real*> unused_;
  List<Real*> returned_;
};

/// Gives an array that goes back to its pool when its last holder lets go.
template <std::floating_point Real>
std::shared_ptr<Real> borrow(const std::shared_ptr<Pool<Real>>& pool) {
  return {pool->take(), [pool](Real* array) { pool->give_back(array); }};
}

}  // namespace vlbm::detail
