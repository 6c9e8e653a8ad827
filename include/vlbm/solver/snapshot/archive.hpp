// What a checkpoint needs beyond a snapshot: the cells as bytes, and the way to put a run back.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "vlbm/solver/snapshot/snapshot.hpp"

namespace vlbm::detail {

/// What a run has counted since its start, over all ranks.
template <ConservationLaw Law>
struct Accounts {
  Budget<Law> budget;
  Statistics statistics;
};

/// Cells side by side in one of this rank's blocks.
struct CellRow {
  int level;
  int own;     ///< the block
  int offset;  ///< of the first cell in the block
  int cells;
};

/// To restore a run: make_mesh; write_leaves and write_history for all rows; resume.
template <ConservationLaw Law>
class Archive : public Snapshot<Law> {
  using Real = typename Law::Real;
  using Snapshot<Law>::run;

 public:
  using Snapshot<Law>::Snapshot;

  [[nodiscard]] Storage storage() const { return run().stack.storage(); }
  [[nodiscard]] int probe_count() const { return run().stack.context.kernel.probes; }

  [[nodiscard]] std::vector<Real> probes_of(const State<Law>& w) const {
    std::vector<Real> probes(probe_count());
    run().stack.context.kernel.record(this->law(), w, probes.data(), 1);
    return probes;
  }

  /// Collective.
  [[nodiscard]] Accounts<Law> accounts() const {
    return {run().budget.over_ranks(this->team()), run().statistics};
  }

  /// For the advice that a failed step gives.
  void note_checkpoint(const std::string& path) const { run().last_checkpoint = path; }

  /// Each leaf's record, and then its probes.
  void read_leaves(const CellRow& row, std::byte* bytes) const {
    const LevelData<Law>& level = run().stack.levels[row.level];
    with_cells(level, row.own, [&](const auto& records) {
      for (int offset = row.offset; offset < row.offset + row.cells; ++offset) {
        put(bytes, records.read(offset));
        for (int k = 0; k < level.probes.arrays; ++k) {
          put(bytes, level.probes.blocks[row.own][k * level.probes.spacing + offset]);
        }
      }
    });
  }

  /// The records may be of the other storage. Stored probes are of the step before; another sensor
  /// gets its own from the present state.
  void write_leaves(const CellRow& row, const std::byte* bytes, std::size_t leaf_bytes,
                    Storage stored, bool same_sensor) const {
    const LevelData<Law>& level = run().stack.levels[row.level];
    with_cells(level, row.own, [&]<Arrays Fields>(const Fields& records) {
      const LeafWriter writer(run().stack.context, level, row.own, records);
      for (int offset = row.offset; offset < row.offset + row.cells;
           ++offset, bytes += leaf_bytes) {
        const std::byte* next = bytes;
        const auto record = take_record<Fields>(next, stored);
        const auto has_numbers = [](const State<Law>& part) {
          return is_finite(dot(part, State<Law>{}));
        };
        require(std::all_of(record.begin(), record.end(), has_numbers) &&
                    is_admissible(this->law(), Fields::state(record)),
                "it is damaged (a cell's state, {}, is not admissible): use an earlier checkpoint",
                text(Fields::state(record)));
        writer.write(offset, record);
        for (int k = 0; same_sensor && k < level.probes.arrays; ++k) {
          level.probes.blocks[row.own][k * level.probes.spacing + offset] = take<Real>(next);
        }
      }
    });
  }

  /// Files have NaN for a ring face without a history. Its slot is unused, so that goes there.
  void mark_missing_history() const {
    for_each_ring_slot([](const auto& interface, const auto& face, const auto& slots) {
      if (!has_history(interface, face)) {
        slots.write(face.coarse, State<Law>::filled(std::numeric_limits<Real>::quiet_NaN()));
      }
    });
  }

  /// What ring cells last sent on a link.
  void read_history(const CellRow& row, int link, std::byte* bytes) const {
    const auto slots = ring_history(run().stack.levels[row.level], row.own)[link];
    for (int offset = row.offset; offset < row.offset + row.cells; ++offset) {
      put(bytes, slots.read(offset));
    }
  }

  void write_history(const CellRow& row, int link, const std::byte* bytes) const {
    const auto slots = ring_history(run().stack.levels[row.level], row.own)[link];
    for (int offset = row.offset; offset < row.offset + row.cells; ++offset) {
      slots.write(offset, take<State<Law>>(bytes));
    }
  }

  /// Collective.
  void make_mesh(const RefinedCells<Law::dimension>& refined_cells) const {
    build_mesh(run().stack, refined_cells);
  }

  /// Collective.
  void resume(const Clock<Law>& clock, const Accounts<Law>& accounts, bool with_history) const {
    run().clock = clock;
    run().statistics = accounts.statistics;
    if (this->team().rank() == 0) {  // the budget is a sum over ranks, so one of them takes it all
      run().budget = accounts.budget;
    }
    Vec<double, 1> any_new{};
    for_each_ring_slot([&](const auto& /*interface*/, auto& face, const auto& slots) {
      face.is_new = !with_history || is_nan(slots.read(face.coarse)[0]);
      any_new[0] = face.is_new ? 1 : any_new[0];
    });
    const bool stepped = this->team().maximum(any_new)[0] == 0;
    for (Interface<Law>& interface : run().stack.interfaces) {
      interface.stepped = stepped;
    }
  }

 private:
  template <Plain T>
  static void put(std::byte*& bytes, const T& value) {
    std::memcpy(bytes, &value, sizeof(T));
    bytes += sizeof(T);
  }

  template <Plain T>
  static T take(const std::byte*& bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof(T));
    bytes += sizeof(T);
    return value;
  }

  template <CellStorage<Law> Fields>
  static typename Fields::Record take_record(const std::byte*& bytes, Storage stored) {
    using Moments = MomentFields<Law>;
    if constexpr (std::same_as<Fields, Moments>) {
      return stored == Storage::moments ? take<typename Moments::Record>(bytes)
                                        : Moments::from_populations(take<Populations<Law>>(bytes));
    } else {
      return stored == Storage::moments
                 ? Moments::to_populations(take<typename Moments::Record>(bytes))
                 : take<Populations<Law>>(bytes);
    }
  }

  void for_each_ring_slot(const auto& visit) const {
    LevelStack<Law>& stack = run().stack;
    for (int number = 0; number < interfaces_with_history(stack); ++number) {
      for_each_ring_face(stack.interfaces[number], [&](int own, auto& face) {
        visit(stack.interfaces[number], face, ring_history(stack.levels[number], own)[face.link]);
      });
    }
  }
};

template <ConservationLaw Law, int Ratio>
Archive<Law> archive_of(const Hierarchy<Law, Ratio>& levels) {
  return Archive<Law>(run_of(levels));
}

/// Collective. A hierarchy that load(archive) restores, brought into line with the set-up's fixed
/// regions.
template <int Ratio, ConservationLaw Law, std::invocable<Archive<Law>> Load>
Hierarchy<Law, Ratio> restored(const Setup<Law>& setup, const Load& load) {
  const Untrapped untrapped;
  auto run = std::make_unique<RunState<Law>>(setup, Ratio);
  load(Archive<Law>(*run));
  share_probes<Ratio>(run->stack);
  RefinedCells<Law::dimension> refined_cells = run->tagging.fixed;
  for (std::size_t level = 0; run->adaptive && level < refined_cells.size(); ++level) {
    refined_cells[level] = refined_cells[level] | run->stack.layout[level].covered;
  }
  regrid<Ratio>(*run, refined_cells);
  return Hierarchy<Law, Ratio>(std::move(run));
}

}  // namespace vlbm::detail
