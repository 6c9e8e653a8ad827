#include "support/ranks.hpp"

#ifdef VLBM_EXAMPLES_MPI

#include <algorithm>
#include <array>
#include <cstdlib>
#include <exception>
#include <numeric>

#include "vlbm/core/mpi.hpp"

namespace examples {
namespace {

bool under_launcher() {
  static const bool found = std::ranges::any_of(
      std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK", "PALS_RANKID"},
      [](const char* name) { return std::getenv(name) != nullptr; });
  return found;
}

void reduce(void* values, std::size_t count, MPI_Datatype type, MPI_Op operation) {
  if (under_launcher()) {
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation, MPI_COMM_WORLD);
  }
}

}  // namespace

MpiLifetime::MpiLifetime() {
  if (under_launcher()) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  }
}

MpiLifetime::~MpiLifetime() {
  if (under_launcher()) {
    MPI_Finalize();
  }
}

int rank_count() {
  int count = 1;
  if (under_launcher()) {
    MPI_Comm_size(MPI_COMM_WORLD, &count);
  }
  return count;
}

bool is_first_rank() {
  int rank = 0;
  if (under_launcher()) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  }
  return rank == 0;
}

vlbm::Communicator all_ranks() {
  return under_launcher() ? vlbm::mpi_communicator(MPI_COMM_WORLD) : vlbm::Communicator{};
}

double sum_over_ranks(double value) {
  reduce(&value, 1, MPI_DOUBLE, MPI_SUM);
  return value;
}

double largest_over_ranks(double value) {
  reduce(&value, 1, MPI_DOUBLE, MPI_MAX);
  return value;
}

void keep_largest_over_ranks(std::span<float> values) {
  reduce(values.data(), values.size(), MPI_FLOAT, MPI_MAX);
}

std::vector<double> joined_over_ranks(const std::vector<double>& values) {
  if (!under_launcher()) {
    return values;
  }
  const int count = static_cast<int>(values.size());
  std::vector<int> counts(rank_count());
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<double> joined(starts.back() + counts.back());
  MPI_Allgatherv(values.data(), count, MPI_DOUBLE, joined.data(), counts.data(), starts.data(),
                 MPI_DOUBLE, MPI_COMM_WORLD);
  return joined;
}

void on_first_rank(const std::function<void()>& work) {
  std::exception_ptr failure;
  try {
    if (is_first_rank()) {
      work();
    }
  } catch (...) {
    failure = std::current_exception();
  }
  if (largest_over_ranks(failure ? 1 : 0) > 0) {
    std::rethrow_exception(failure ? failure
                                   : std::make_exception_ptr(vlbm::Error("the first rank failed")));
  }
}

}  // namespace examples

#else

namespace examples {

MpiLifetime::MpiLifetime() = default;
MpiLifetime::~MpiLifetime() = default;
int rank_count() { return 1; }
bool is_first_rank() { return true; }
vlbm::Communicator all_ranks() { return {}; }
double sum_over_ranks(double value) { return value; }
double largest_over_ranks(double value) { return value; }
void keep_largest_over_ranks(std::span<float> /*values*/) {}
std::vector<double> joined_over_ranks(const std::vector<double>& values) { return values; }
void on_first_rank(const std::function<void()>& work) { work(); }

}  // namespace examples

#endif
