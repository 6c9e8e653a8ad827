// What a checkpoint holds of a run besides its mesh, and how that is put back.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "vlbm/io/checkpoint_header.hpp"
#include "vlbm/io/checkpoint_mesh.hpp"
#include "vlbm/io/checkpoint_sections.hpp"
#include "vlbm/io/fingerprint.hpp"
#include "vlbm/solver/run.hpp"

namespace vlbm::detail {

/// A header with the law's sizes and the mesh, and no more.
template <ConservationLaw Law>
CheckpointHeader outline_of(const Hierarchy<Law>& hierarchy) {
  CheckpointHeader header;
  header.real_bytes = sizeof(typename Law::Real);
  header.components = Law::components;
  header.probes = hierarchy.context.kernel.probes;
  store_mesh(header, hierarchy.context.domain, hierarchy.context.grid, hierarchy.cover());
  return header;
}

/// Collective.
template <ConservationLaw Law>
CheckpointHeader header_of(const RunState<Law>& run) {
  const Context<Law>& context = run.hierarchy.context;
  CheckpointHeader header = outline_of(run.hierarchy);
  header.sample_states = sample_states(run.hierarchy);
  header.law_responses = law_responses(context, header.sample_states);
  header.sensor_responses = sensor_responses(context, header.sample_states);

  const Clock<Law>& clock = run.clock;
  header.time = clock.time;
  header.steps = clock.steps;
  header.link_speed = clock.link_speed;
  header.wave_speed = clock.extremes.wave_speed;
  header.flux_scale.assign(clock.extremes.flux_scale.begin(), clock.extremes.flux_scale.end());
  header.restless = clock.restless ? 1 : 0;
  header.contrast = clock.contrast;
  for (const ExactSum& sum : run.inflow.over_ranks(context.team).sums) {
    for (const std::int64_t digit : sum.digits()) {
      header.inflow.push_back(digit);
    }
  }
  header.cell_updates = run.statistics.cell_updates;
  header.repeated_steps = run.statistics.repeated_steps;
  header.outrun_steps = run.statistics.outrun_steps;
  return header;
}

/// A right checksum does not show that this library wrote the file.
inline void require_plausible(const CheckpointHeader& header) {
  const auto within = [](std::int64_t value, std::int64_t least, std::int64_t most) {
    return least <= value && value <= most;
  };
  require_undamaged(within(header.probes, 0, 1 << 16) && !header.sample_states.empty() &&
                        std::ssize(header.sample_states) % header.components == 0 &&
                        std::ssize(header.flux_scale) == header.components &&
                        std::ssize(header.inflow) == header.components * ExactSum::digit_count,
                    "its lists do not fit its law");
  bool in_range = header.time >= 0 && is_finite(header.time) && header.link_speed > 0 &&
                  header.wave_speed >= 0 && is_finite(header.wave_speed) && header.contrast >= 0 &&
                  header.contrast <= 1;
  for (const std::int64_t count :
       {header.steps, header.cell_updates, header.repeated_steps, header.outrun_steps}) {
    in_range = in_range && within(count, 0, INT64_MAX / 2);
  }
  for (const std::int64_t digit : header.inflow) {
    in_range = in_range && within(digit, INT32_MIN, UINT32_MAX);
  }
  require_undamaged(in_range, "its time, a speed or a count is out of range");
}

template <ConservationLaw Law>
void restore_clock_and_counts(RunState<Law>& run, const CheckpointHeader& header) {
  run.clock.time = header.time;
  run.clock.steps = header.steps;
  run.clock.link_speed = header.link_speed;
  run.clock.extremes = {header.wave_speed, state_at<Law>(header.flux_scale, 0)};
  run.clock.restless = header.restless != 0;
  run.clock.contrast = header.contrast;
  // The inflow is a sum over ranks, so one of them takes it all.
  for (int k = 0; k < Law::components && run.hierarchy.context.team.rank() == 0; ++k) {
    ExactSum::Digits digits{};
    std::copy_n(&header.inflow[k * digits.size()], digits.size(), digits.begin());
    run.inflow.sums[k] = ExactSum(digits);
  }
  run.statistics.cell_updates = header.cell_updates;
  run.statistics.repeated_steps = header.repeated_steps;
  run.statistics.outrun_steps = header.outrun_steps;
}

/// A leaf's record is its arriving populations, then its probes. A ring face's is what the ring
/// cell last sent through it, or NaN.
template <int D>
std::vector<Section<D>> sections_of(const CheckpointHeader& header, const Grid<D>& grid,
                                    const Cover<D>& cover) {
  const std::int64_t state_bytes = header.components * header.real_bytes;
  return sections_of(grid, cover,
                     Lattice<D>::links * state_bytes + header.probes * header.real_bytes,
                     state_bytes);
}

template <ConservationLaw Law>
void pack_row(const Hierarchy<Law>& hierarchy, const StoredRow& row, std::byte* bytes) {
  const Level<Law>& level = hierarchy.levels[row.level];
  const auto put = [&](const auto& value) {
    std::memcpy(bytes, &value, sizeof(value));
    bytes += sizeof(value);
  };
  const LinkFields<Law> arriving = level.arriving(row.own);
  const LinkFields<Law> sent = level.sent(row.own);
  for (int offset = row.offset; offset < row.offset + row.cells; ++offset) {
    if (row.link != no_link) {
      put(sent[row.link].read(offset));
      continue;
    }
    put(arriving.read(offset));
    for (int k = 0; k < level.probes.arrays; ++k) {
      put(level.probes.blocks[row.own][k * level.probes.spacing + offset]);
    }
  }
}

/// Stored probes are of the step before. Another sensor gets its own from the present state.
template <ConservationLaw Law>
void unpack_row(const Hierarchy<Law>& hierarchy, const StoredRow& row, const std::byte* record,
                bool same_sensor) {
  using Real = typename Law::Real;
  const Level<Law>& level = hierarchy.levels[row.level];
  const LeafWriter<Law> writer(hierarchy.context, level, row.own);
  const LinkFields<Law> sent = level.sent(row.own);
  for (int i = 0; i < row.cells; ++i, record += row.bytes / row.cells) {
    if (row.link != no_link) {
      State<Law> g{};
      std::memcpy(&g, record, sizeof(g));
      sent[row.link].write(row.offset + i, g);
      continue;
    }
    Populations<Law> f{};
    std::memcpy(&f, record, sizeof(f));
    writer.write(row.offset + i, f);
    for (int k = 0; same_sensor && k < level.probes.arrays; ++k) {
      std::memcpy(level.probes.blocks[row.own] + k * level.probes.spacing + row.offset + i,
                  record + sizeof(f) + k * sizeof(Real), sizeof(Real));
    }
  }
}

}  // namespace vlbm::detail
