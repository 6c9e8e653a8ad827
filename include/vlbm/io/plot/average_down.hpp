// Fills the boxes of a plot, from the finest level down: leaves come from the solver's blocks, and
// covered cells are the means of the boxes just filled. A rank holds its share of two levels.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>

#include "vlbm/core/language/list.hpp"
#include "vlbm/core/parallel/mailbox.hpp"
#include "vlbm/io/files/publish.hpp"
#include "vlbm/io/plot/contents.hpp"

namespace vlbm::detail {

/// Call order: take_means for each own box of the finer level; exchange; records.
template <int D>
class LevelAssembly {
 public:
  LevelAssembly() = default;

  /// Plans the level's pieces, and packs those that are leaves.
  LevelAssembly(const Plot<D>& plot, int level)
      : plot_(&plot), level_(level), by_target_(plot.levels[level].boxes().size()) {
    const auto& blocks = plot.layout[level].blocks;
    for (int block = 0; block < std::ssize(blocks); ++block) {
      for (const Box<D>& box : blocks[block].leaves) {
        add_pieces(block, blocks[block].owner, box);
      }
    }
    next_mean_ = static_cast<int>(pieces_.size());
    if (level + 1 < plot.depth()) {
      int source = 0;
      for (const auto& [cells, owner] : plot.levels[level + 1].boxes()) {
        add_pieces(source++, owner, coarsened(cells, plot.grid.ratio));
      }
    }
    mail_.plan(plot.team, pieces_.size(), [&](int i) { return pieces_[i].route; });
    for (int i = 0; i < next_mean_; ++i) {
      if (pieces_[i].route.from_rank == plot.team.rank()) {
        plot.read(level, pieces_[i].source, pieces_[i].cells, mail_.parcel(i));
      }
    }
  }

  /// The finer boxes must come in order.
  void take_means(int source, const Box<D>& fine, const List<double>& records) {
    for (; next_mean_ < std::ssize(pieces_) && pieces_[next_mean_].source <= source; ++next_mean_) {
      if (pieces_[next_mean_].source == source) {
        pack_means(pieces_[next_mean_].cells, fine, records, mail_.parcel(next_mean_));
      }
    }
  }

  /// This is collective.
  void exchange() const { mail_.exchange(plot_->team); }

  /// Gives the records of one of this rank's boxes.
  void records(int target, List<double>& result) const {
    const int length = plot_->record_length;
    const Box<D>& box = plot_->levels[level_].boxes()[target].cells;
    result.assign(box.size() * length, 0);
    for (const int i : by_target_[target]) {
      const double* parcel = mail_.parcel(i);
      const int row = pieces_[i].cells.extent()[0] * length;
      for_each_index(row_starts(pieces_[i].cells), [&](const Index<D>& start) {
        std::copy_n(std::exchange(parcel, parcel + row), row, &result[box.place(start) * length]);
      });
    }
  }

 private:
  struct Piece {
    int source;  ///< a block of the solver, or a box of the finer level
    Box<D> cells;
    Route route;
  };

  void add_pieces(int source, int from_rank, const Box<D>& window) {
    const PlotLevel<D>& level = plot_->levels[level_];
    level.for_each_overlap(window, [&](int target, const Box<D>& cells) {
      const int to_rank = level.boxes()[target].owner;
      if (from_rank == plot_->team.rank() || to_rank == plot_->team.rank()) {
        const std::size_t length = cells.size() * plot_->record_length;
        by_target_[target].push_back(static_cast<int>(pieces_.size()));
        pieces_.push_back({source, cells, {from_rank, to_rank, length}});
      }
    });
  }

  void pack_means(const Box<D>& parents, const Box<D>& fine, const List<double>& records,
                  double* parcel) const {
    const int ratio = plot_->grid.ratio;
    const int length = plot_->record_length;
    for_each_index(parents, [&](const Index<D>& parent) {
      for (int k = 0; k < length; ++k) {
        double sum = 0;
        for_each_index(refined(single(parent), ratio), [&](const Index<D>& child) {
          sum += records[fine.place(child) * length + k];
        });
        *parcel++ = sum / power(ratio, D);
      }
    });
  }

  const Plot<D>* plot_ = nullptr;
  int level_ = 0;
  List<List<int>> by_target_;
  List<Piece> pieces_;
  int next_mean_ = 0;
  Mailbox<double> mail_;
};

/// Gets a box's level, its index there, and its values, one whole variable after another.
using BoxWriter = FunctionRef<void(int, int, std::span<const double>)>;

/// Calls `write` for this rank's boxes, in order within each level. It is collective.
template <int D>
void write_boxes(const Plot<D>& plot, BoxWriter write) {
  List<double> records;
  List<double> values;
  LevelAssembly<D> coarser;
  on_every_rank(plot.team, [&] { coarser = LevelAssembly<D>(plot, plot.depth() - 1); });
  for (int level = plot.depth() - 1; level >= 0; --level) {
    const LevelAssembly<D> assembly = std::exchange(coarser, {});
    assembly.exchange();
    on_every_rank(plot.team, [&] {
      if (level > 0) {
        coarser = LevelAssembly<D>(plot, level - 1);
      }
      const auto& boxes = plot.levels[level].boxes();
      for (int index = 0; index < std::ssize(boxes); ++index) {
        if (const auto& [cells, owner] = boxes[index]; owner == plot.team.rank()) {
          assembly.records(index, records);
          coarser.take_means(index, cells, records);
          values.assign(cells.size() * plot.names.size(), 0);
          plot.evaluate(level, cells, records.data(), values.data());
          write(level, index, values);
        }
      }
    });
  }
}

}  // namespace vlbm::detail
