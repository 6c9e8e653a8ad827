// What a block holds of each cell between steps: its record. That depends on the collision, and all
// that changes cells from outside is written over this concept.
#pragma once

#include <concepts>
#include <variant>

#include "vlbm/level/storage/link_fields.hpp"
#include "vlbm/level/storage/moment_fields.hpp"

namespace vlbm::detail {

/// A record is a Vec of states, linear in the populations.
template <class Fields, class Law>
concept CellStorage = Arrays<Fields> &&
    requires(const Law law, const State<Law> w, const typename Fields::Record record) {
  { Fields::state(record) } -> std::same_as<State<Law>>;
  { Fields::in_equilibrium(law, w, 1.0) } -> std::same_as<typename Fields::Record>;
  { Fields::at_start(w) } -> std::same_as<typename Fields::Record>;
  { Fields::mirrored(law, record, 0) } -> std::same_as<typename Fields::Record>;
};

template <ConservationLaw Law>
using CellFields = std::variant<LinkFields<Law>, MomentFields<Law>>;

/// Which of them a run has. Checkpoints hold these numbers.
enum class Storage { populations = 0, moments = 1 };

constexpr int states_in_record(Storage storage, int dimension) {
  return storage == Storage::moments ? 1 + dimension : 2 * dimension;
}

/// The part of a record that stands for f - f_eq.
template <Arrays Fields, ConservationLaw Law, IsVec Record>
VLBM_INLINE Record off_equilibrium(const Law& law, const Record& record, double link_speed) {
  return record - Fields::in_equilibrium(law, Fields::state(record), link_speed);
}

/// The record of a cell whose state is changed from outside, with f - f_eq kept.
template <Arrays Fields, ConservationLaw Law, IsVec Record, Number T>
VLBM_INLINE Record with_state(const Law& law, const Record& record, const State<Law, T>& w,
                              double link_speed) {
  return Fields::in_equilibrium(law, w, link_speed) +
         off_equilibrium<Fields>(law, record, link_speed);
}

}  // namespace vlbm::detail
