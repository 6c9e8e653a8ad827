// The threads and ranks that work on one solver, and how an exception gets out of them.
#pragma once

#include <array>
#include <atomic>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <exception>
#include <iterator>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "vlbm/core/communicator.hpp"
#include "vlbm/core/error.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/core/vec.hpp"

namespace vlbm::detail {

template <class T>
concept Plain = std::is_trivially_copyable_v<T>;

/// On one rank, an exception in for_each or attempt reaches the caller at once. On several it would
/// leave the others waiting, so it is held: the rank skips further work but keeps exchanging
/// messages, until agree throws the same Error on all ranks.
class Team {
 public:
  /// Zero threads means as many as OpenMP offers.
  Team(int threads, Communicator communicator)
      : threads_(usable_threads(threads)),
        network_(communicator ? std::move(communicator) : std::make_shared<Network>()) {}

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] int rank() const { return network_->rank(); }
  [[nodiscard]] int ranks() const { return network_->size(); }
  [[nodiscard]] Network& network() const { return *network_; }

  /// Calls work(item, thread) for each item below count. Of several exceptions, the lowest item's
  /// is kept, so that errors too are the same for any number of threads.
  template <std::invocable<int, int> Work>
  void for_each(std::integral auto count, const Work& work) const {
    share(static_cast<int>(count), &work, [](const void* erased, int item, int thread) {
      (*static_cast<const Work*>(erased))(item, thread);
    });
  }

  /// Runs work that may throw on some ranks only, on the calling thread.
  template <std::invocable Work>
  void attempt(const Work& work) const {
    for_each(1, [&](int /*item*/, int /*thread*/) { work(); });
  }

  /// Collective: runs work, and throws on all ranks if it throws on any.
  template <std::invocable Work>
  void together(const Work& work) const {
    attempt(work);
    agree();
  }

  /// Collective: throws if any rank holds an exception.
  void agree() const {
    std::array failed{held_ ? static_cast<double>(ranks() - rank()) : 0.0};
    network_->maximum(failed);
    if (failed[0] > 0) {
      const bool first = ranks() - static_cast<int>(failed[0]) == rank();
      const std::string mine = first ? held_message() : "";
      held_ = nullptr;
      const std::vector<char> message = gather<char>(mine);
      throw Error(std::string(message.begin(), message.end()));
    }
  }

  /// Drops an exception that is held, for work that is being undone.
  void forget() const { held_ = nullptr; }

  /// Collective: the largest over the ranks, element by element.
  template <std::floating_point Real, int N>
  [[nodiscard]] Vec<Real, N> maximum(const Vec<Real, N>& mine) const {
    Vec<double, N> values = cast<double>(mine);
    network_->maximum(values.elements);
    return cast<Real>(values);
  }

  /// Collective: every rank's items, joined in the order of the ranks.
  template <Plain T>
  [[nodiscard]] std::vector<T> gather(std::span<const T> mine) const {
    const std::vector<std::byte> bytes = network_->gather(std::as_bytes(mine));
    std::vector<T> items(bytes.size() / sizeof(T));
    if (!bytes.empty()) {
      std::memcpy(static_cast<void*>(items.data()), bytes.data(), bytes.size());
    }
    return items;
  }

 private:
  using Call = void (*)(const void*, int, int);

#ifdef _OPENMP
  static int usable_threads(int wanted) { return wanted == 0 ? omp_get_max_threads() : wanted; }
  static int this_thread() { return omp_get_thread_num(); }
#else
  static int usable_threads(int wanted) {
    require(wanted <= 1,
            "{} threads were asked for, but without OpenMP the limit is 1: compile "
            "with -fopenmp",
            wanted);
    return 1;
  }
  static int this_thread() { return 0; }
#endif

  void share(int count, const void* work, Call call) const {
    if (held_) {
      return;
    }
    try {
      if (threads_ > 1 && count > 1) {
        share_among_threads(count, work, call);
        return;
      }
      for (int item = 0; item < count; ++item) {
        call(work, item, 0);
      }
    } catch (...) {
      if (ranks() == 1) {
        throw;
      }
      held_ = std::current_exception();
    }
  }

  /// A thread starts on the same stretch of the items each time, which its cache may still hold,
  /// and then helps with the others'.
  void share_among_threads(int count, const void* work, Call call) const {
    struct alignas(cache_line_bytes) Stretch {
      std::atomic<int> taken;
    };
    std::vector<Stretch> stretches(threads_);
    const auto start = [&](std::int64_t k) { return static_cast<int>(k * count / threads_); };
    std::mutex guard;
    std::exception_ptr first;
    int first_item = count;
#ifdef _OPENMP
#pragma omp parallel num_threads(threads_)
#endif
    for (int turn = 0; turn < threads_; ++turn) {
      const int k = (this_thread() + turn) % threads_;
      for (int item = 0; (item = start(k) + stretches[k].taken++) < start(k + 1);) {
        try {
          call(work, item, this_thread());
        } catch (...) {
          const std::scoped_lock lock(guard);
          if (item < first_item) {
            first_item = item;
            first = std::current_exception();
          }
        }
      }
    }
    if (first) {
      std::rethrow_exception(first);
    }
  }

  [[nodiscard]] std::string held_message() const {
    try {
      std::rethrow_exception(held_);
    } catch (const std::exception& error) {
      return error.what();
    } catch (...) {
      return "a callable threw something that is not a std::exception";
    }
  }

  int threads_;
  Communicator network_;
  mutable std::exception_ptr held_;
};

}  // namespace vlbm::detail
