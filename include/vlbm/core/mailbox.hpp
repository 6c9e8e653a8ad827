// Carries parcels of numbers between blocks, within a rank or across ranks alike.
#pragma once

#include <concepts>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "vlbm/core/assert.hpp"
#include "vlbm/core/communicator.hpp"
#include "vlbm/core/memory.hpp"
#include "vlbm/core/team.hpp"
#include "vlbm/core/vec.hpp"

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
  template <std::invocable<int> Routes>
  void plan(const Team& team, std::integral auto count, const Routes& route) {
    std::vector<Route> routes;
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
  void lay_out(const Team& team, const std::vector<Route>& routes) {
    std::map<std::pair<int, int>, std::size_t> cursors;
    for (const Route& route : routes) {
      VLBM_ASSERT(route.from_rank == team.rank() || route.to_rank == team.rank());
      cursors[{route.from_rank, route.to_rank}] += route.length;
    }
    std::size_t total = 0;
    for (const auto& [ranks, length] : cursors) {
      total += length;
    }
    buffer_.fit(total);

    sends_.clear();
    receives_.clear();
    std::size_t start = 0;
    for (auto& [ranks, cursor] : cursors) {
      const auto [from, to] = ranks;
      const auto bytes = std::as_writable_bytes(std::span(buffer_.data() + start, cursor));
      if (from != team.rank()) {
        receives_.push_back({from, bytes});
      } else if (to != team.rank()) {
        sends_.push_back({to, bytes});
      }
      const std::size_t length = std::exchange(cursor, start);
      start += length;
    }

    starts_.clear();
    for (const Route& route : routes) {
      std::size_t& cursor = cursors[{route.from_rank, route.to_rank}];
      starts_.push_back(std::exchange(cursor, cursor + route.length));
    }
  }

  Buffer<Real> buffer_;
  std::vector<std::size_t> starts_;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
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
