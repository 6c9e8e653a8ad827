// Carries parcels of numbers between blocks, within a rank or across ranks alike.
#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include "vlbm/core/communicator.hpp"
#include "vlbm/core/language/assert.hpp"
#include "vlbm/core/language/list.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/core/vector.hpp"

namespace vlbm::detail {

struct Route {
  int from_rank;
  int to_rank;
  std::size_t length;
};

/// Call order: plan once; then any number of times fill the parcels that leave, post, wait, and
/// read those that arrive. Two ranks must list the routes between them in the same order. All
/// parcels from one rank to another travel as one message.
template <std::floating_point Real>
class Mailbox {
 public:
  /// route(i), for i below count, starts or ends on this rank.
  [[gnu::noinline]] void plan(const Team& team, std::size_t count, FunctionRef<Route(int)> route) {
    List<Route> routes;
    routes.reserve(count);
    for (int i = 0; i < static_cast<int>(count); ++i) {
      routes.push_back(route(i));
    }
    lay_out(team, routes);
  }

  [[nodiscard]] Real* parcel(int route) const {
    VLBM_ASSERT(route >= 0 && route < std::ssize(starts_));
    return buffer_.data() + starts_[route];
  }

  void post(const Team& team) const { team.network().post(sends_, receives_); }
  void wait(const Team& team) const { team.network().wait(); }

  void exchange(const Team& team) const {
    post(team);
    wait(team);
  }

 private:
  void lay_out(const Team& team, const List<Route>& routes) {
    // Ranks have few partners, and routes to one mostly follow each other.
    List<Route> messages;
    std::size_t last = 0;
    const auto message_of = [&](const Route& route) -> Route& {
      for (std::size_t tried = 0; tried < messages.size();
           ++tried, last = (last + 1) % messages.size()) {
        if (messages[last].from_rank == route.from_rank &&
            messages[last].to_rank == route.to_rank) {
          return messages[last];
        }
      }
      return messages.push_back({route.from_rank, route.to_rank, 0});
    };
    std::size_t total = 0;
    for (const Route& route : routes) {
      VLBM_ASSERT(route.from_rank == team.rank() || route.to_rank == team.rank());
      message_of(route).length += route.length;
      total += route.length;
    }
    buffer_.fit(total);

    // From here on, a message's `length` is where its next parcel starts.
    sends_.clear();
    receives_.clear();
    std::size_t start = 0;
    for (auto& [from, to, length] : messages) {
      const std::span bytes(reinterpret_cast<std::byte*>(buffer_.data() + start),
                            length * sizeof(Real));
      if (from != team.rank()) {
        receives_.push_back({from, bytes});
      } else if (to != team.rank()) {
        sends_.push_back({to, bytes});
      }
      const std::size_t end = start + length;
      length = std::exchange(start, end);
    }
    starts_.clear();
    for (const Route& route : routes) {
      std::size_t& next = message_of(route).length;
      starts_.push_back(std::exchange(next, next + route.length));
    }
  }

  Buffer<Real> buffer_;
  List<std::size_t> starts_;
  List<Message> sends_;
  List<Message> receives_;
};

/// Writes or reads a parcel from front to back, in numbers or vectors of them.
template <std::floating_point Real>
struct Cursor {
  Real* next;

  VLBM_INLINE void put(Real value) { *next++ = value; }

  template <IsVec Values>
  VLBM_INLINE void put(const Values& values) {
    VLBM_UNROLL
    for (int i = 0; i < Values::size; ++i) {
      put(values[i]);
    }
  }

  template <std::copyable Values = Real>
  VLBM_INLINE Values take() {
    if constexpr (IsVec<Values>) {
      Values values;
      VLBM_UNROLL
      for (int i = 0; i < Values::size; ++i) {
        values[i] = take<typename Values::Element>();
      }
      return values;
    } else {
      return *next++;
    }
  }
};

}  // namespace vlbm::detail
