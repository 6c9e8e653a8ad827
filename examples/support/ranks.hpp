// The processes of a run: this one alone, unless an MPI launcher started it.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "vlbm/core/communicator.hpp"

namespace examples {

/// Starts MPI only under a launcher, because doing so takes a noticeable time.
class MpiLifetime {
 public:
  MpiLifetime();
  MpiLifetime(const MpiLifetime&) = delete;
  MpiLifetime& operator=(const MpiLifetime&) = delete;
  ~MpiLifetime();
};

int rank_count();
bool is_first_rank();

// All ranks make these calls together, and all get the result.
vlbm::Communicator all_ranks();
double sum_over_ranks(double value);
double largest_over_ranks(double value);
void keep_largest_over_ranks(std::span<float> values);
std::vector<double> joined_over_ranks(const std::vector<double>& values);

/// If the work throws, all ranks do, so that none is left waiting.
void on_first_rank(const std::function<void()>& work);

}  // namespace examples
