// What a scheme tells the engine about its cells: how many numbers, but not what they mean.
#pragma once

#include <cstddef>

#include "vlbm/mesh/block_shape.hpp"

namespace vlbm::detail {

/// A block has an array for each number of the record, and after those one for each probe.
template <int D>
struct CellFormat {
  /// A regrid and a checkpoint carry these. Any of them may be fields that do not stream.
  int record = 0;
  /// These follow from the record. The coupling of levels keeps their ghost cells filled.
  int probes = 0;
  /// This many numbers cross a face on one link.
  int streamed = 0;
  /// A ring face sends this many more numbers down, after all samples. They stay there for the
  /// fine level's sub-steps.
  int ring_notes = 0;
  /// The sweep keeps whole rows in cache, and so wants narrow blocks.
  bool keeps_rows = false;
  /// Blocks get a SweepPlan.
  bool plans_sweep = false;

  /// Gives the offset in a block at which the array of a record's number starts. A scheme that
  /// streams by renaming its arrays has two layouts, which the level's phase chooses between.
  std::ptrdiff_t (*start)(const BlockShape<D>& shape, int phase,
                          int number) = [](const BlockShape<D>& shape, int /*phase*/, int number) {
    return std::ptrdiff_t{number} * shape.length;
  };
};

}  // namespace vlbm::detail
