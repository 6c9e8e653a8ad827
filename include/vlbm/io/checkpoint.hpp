// Saves a run in one file, and goes on from it bit for bit.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "vlbm/io/checkpoint_file.hpp"
#include "vlbm/io/checkpoint_state.hpp"
#include "vlbm/solver/solver.hpp"

namespace vlbm {
namespace detail {

/// Collective.
template <ConservationLaw Law>
void save_run(RunState<Law>& run, const Path& path) {
  const Hierarchy<Law>& hierarchy = run.hierarchy;
  const Team& team = hierarchy.context.team;
  const CheckpointHeader header = header_of(run);
  const auto sections = sections_of(header, hierarchy.context.grid, hierarchy.cover());
  write_checkpoint_file(
      team, path, header, rows_of(sections, hierarchy.layout, team.rank()),
      [&](const StoredRow& row, std::byte* bytes) { pack_row(hierarchy, row, bytes); });
  run.last_checkpoint = path.string();
}

/// Collective. Fills a run that has no cells yet, all but the ghost cells of its probes.
template <ConservationLaw Law>
void load_cells_and_clock(RunState<Law>& run, const File& file) {
  Hierarchy<Law>& hierarchy = run.hierarchy;
  const Context<Law>& context = hierarchy.context;
  CheckpointHeader header;
  Cover<Law::dimension> cover;
  std::vector<Section<Law::dimension>> sections;
  bool same_sensor = false;
  on_every_rank(context.team, [&] {
    header = read_header(file);
    require_same_kind(header, outline_of(hierarchy));
    require_plausible(header);
    require(responds_alike(context, law_responses<Law>, header.sample_states, header.law_responses),
            "it is of another gas or law: its first state has the wave speed {}, the set-up gives "
            "{}, and fluxes must agree too: restart with the same gas and parameters",
            header.law_responses.empty() ? 0 : header.law_responses[0],
            law_responses(context, header.sample_states)[0]);
    same_sensor = header.probes == context.kernel.probes &&
                  responds_alike(context, sensor_responses<Law>, header.sample_states,
                                 header.sensor_responses);
    cover = checked_cover(header, context.grid, file.size());
    sections = sections_of(header, context.grid, cover);
    require_data_length(file, bytes_in(sections));
  });
  build_mesh(hierarchy, cover);
  read_rows(context.team, file, rows_of(sections, hierarchy.layout, context.team.rank()),
            [&](const StoredRow& row, const std::byte* bytes) {
              unpack_row(hierarchy, row, bytes, same_sensor);
            });
  restore_clock_and_counts(run, header);
  // A sensor that has no use for the flux scale leaves a stale one.
  run.clock.restless = run.clock.restless || !same_sensor;
}

/// Collective.
template <ConservationLaw Law>
void load_run(RunState<Law>& run, const Path& path) {
  std::optional<File> file;
  on_every_rank(run.hierarchy.context.team, [&] { file.emplace(path, File::Mode::read); });
  try {
    load_cells_and_clock(run, *file);
  } catch (const Error& error) {
    fail("cannot restart from {}: {}", path.string(), error.what());
  }
  run.last_checkpoint = path.string();
}

/// The stored mesh, brought into line with the set-up's fixed regions.
template <ConservationLaw Law>
Cover<Law::dimension> cover_after_restart(const RunState<Law>& run) {
  Cover<Law::dimension> cover = run.tagging.fixed;
  for (std::size_t level = 0; run.adaptive && level < cover.size(); ++level) {
    cover[level] = cover[level] | run.hierarchy.layout[level].covered;
  }
  return cover;
}

}  // namespace detail

/// The file's bytes do not depend on block size, threads or ranks.
template <ConservationLaw Law, int Ratio>
void write_checkpoint(const Solver<Law, Ratio>& solver, const std::filesystem::path& path) {
  detail::save_run(detail::run_of(solver), path);
}

/// A solver that goes on from a checkpoint: bit for bit, if the set-up is the one that wrote it.
/// The law, domain, periodic axes and obstacle must be the same; all else may change.
template <int Ratio = 2, ConservationLaw Law>
[[nodiscard]] Solver<Law, Ratio> read_checkpoint(const Setup<Law>& setup,
                                                 const std::filesystem::path& path) {
  auto run = std::make_unique<detail::RunState<Law>>(setup, Ratio);
  detail::load_run(*run, path);
  detail::share_probes<Ratio>(run->hierarchy);
  detail::regrid<Ratio>(run->hierarchy, detail::cover_after_restart(*run), run->clock.link_speed);
  return Solver<Law, Ratio>(std::move(run));
}

}  // namespace vlbm
