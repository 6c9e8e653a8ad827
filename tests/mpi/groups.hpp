// Groups of the test's four ranks, and a folder that they share.
#pragma once

#include <mpi.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "support/catch.hpp"
#include "support/solvers.hpp"
#include "vlbm/core/mpi.hpp"

namespace vlbm::test {

/// How many more of the library's large arrays can be made before one fails; never if negative.
int& arrays_until_failure();

struct Group {
  Communicator communicator;
  int rank;
  int ranks;

  template <ConservationLaw Law>
  [[nodiscard]] Setup<Law> share(Setup<Law> setup) const {
    setup.communicator = communicator;
    return setup;
  }

  template <detail::Plain T>
  [[nodiscard]] std::vector<T> gather(const std::vector<T>& own) const {
    const auto all = detail::Team(1, communicator).gather<T>(own);
    return {all.begin(), all.end()};
  }

  [[nodiscard]] std::string joined(const std::string& own) const {
    const std::vector<char> all = gather(std::vector<char>(own.begin(), own.end()));
    return {all.begin(), all.end()};
  }

  void barrier() const { (void)joined(""); }
};

/// Collective over the world. Its first `size` ranks make one group, and the others a second one.
/// Ranks are numbered backwards, so that nothing can lean on the world's numbers.
inline Group split_world(int size) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm part{};
  MPI_Comm_split(MPI_COMM_WORLD, rank < size ? 0 : 1, -rank, &part);
  const Communicator communicator = mpi_communicator(part);
  MPI_Comm_free(&part);
  return {communicator, communicator->rank(), communicator->size()};
}

/// Groups of 4, of 3 beside 1, and of 2 beside 2.
inline void on_every_group(const std::function<void(const Group&)>& test) {
  for (const int size : {4, 3, 2}) {
    const Group group = split_world(size);
    CAPTURE(group.ranks, group.rank);
    test(group);
  }
}

class SharedFolder {
 public:
  explicit SharedFolder(const Group& group) {
    if (group.rank == 0) {
      owned_.emplace();
    }
    path_ = group.joined(owned_ ? owned_->path().string() : "");
  }

  /// The first rank removes the folder, so end its use with a barrier.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::optional<ScratchFolder> owned_;
  std::filesystem::path path_;
};

/// Collective.
template <ConservationLaw Law, int Ratio>
void check_same_run(const Group& group, const Hierarchy<Law, Ratio>& shared,
                    const Hierarchy<Law, Ratio>& serial) {
  std::vector<Cell<Law>> cells = group.gather(leaves(shared));
  sort_leaves(cells);
  CHECK(shared.time() == serial.time());
  CHECK(shared.steps() == serial.steps());
  CHECK(shared.cell_counts() == serial.cell_counts());
  CHECK(same_bits(cells, leaves(serial)));
  CHECK(shared.totals() == serial.totals());
  CHECK(shared.net_inflow() == serial.net_inflow());
  CHECK(shared.statistics().cell_updates == serial.statistics().cell_updates);
  CHECK(shared.statistics().repeated_steps == serial.statistics().repeated_steps);
}

}  // namespace vlbm::test
