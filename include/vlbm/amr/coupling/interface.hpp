// Plans what passes through a coarse-fine interface, and where it is kept.
#pragma once

#include <cstddef>

#include "vlbm/amr/coupling/ghosts.hpp"
#include "vlbm/amr/level_stack.hpp"

namespace vlbm::detail {

/// Plans the transfers between a level and the next, once the blocks of both are in place.
template <ConservationLaw Law>
void connect_levels(const Context<Law>& context, MeshData<Law>& mesh, int number) {
  const Team& team = context.team;
  const LevelData<Law>& coarse = mesh.levels[number];
  const LevelData<Law>& fine = mesh.levels[number + 1];
  Interface<Law>& interface = mesh.interfaces[number];
  auto& transfers = interface.transfers;
  transfers = plan_rings(team, context.grid, *coarse.layout, *fine.layout, team.rank());
  interface.stepped = false;
  interface.by_coarse_block = transfers_by_block(transfers, &BlockPair::first, coarse.first,
                                                 static_cast<int>(coarse.blocks.size()));
  interface.by_fine_block = transfers_by_block(transfers, &BlockPair::second, fine.first,
                                               static_cast<int>(fine.blocks.size()));
  const int probes = coarse.probes.arrays;
  interface.down.plan(team, transfers.size(), [&](int i) {
    return route_down(mesh, number, transfers[i].blocks,
                      transfers[i].faces.size() * Law::components * (1 + Law::dimension) +
                          transfers[i].fine_ghosts.size() * probes);
  });
  interface.up.plan(team, transfers.size(), [&](int i) {
    return reversed(route_down(
        mesh, number, transfers[i].blocks,
        transfers[i].faces.size() * Law::components + transfers[i].coarse_ghosts.size() * probes));
  });
  interface.register_starts.assign(1, 0);
  for (const auto& transfer : transfers) {
    const bool own = fine.owner(transfer.blocks.second) == team.rank();
    const std::size_t parts = transfer.faces.size() * power(context.grid.ratio, Law::dimension);
    interface.register_starts.push_back(interface.register_starts.back() +
                                        (own ? parts * Law::components : 0));
  }
  interface.flux_register.fit(interface.register_starts.back());
}

/// Where a transfer's part of the flux register holds one face in one sub-step. Each sub-step has a
/// stretch of its own, so that it reads no more than it needs.
template <int Ratio, ConservationLaw Law>
struct FluxRegister {
  static constexpr int across = Law::dimension - 1;

  typename Law::Real* start;
  std::ptrdiff_t faces;

  FluxRegister(const Interface<Law>& interface, int transfer)
      : start(interface.flux_register.data() + interface.register_starts[transfer]),
        faces(std::ssize(interface.transfers[transfer].faces)) {}

  /// `part` has the tangential offsets, and then the sub-step.
  [[nodiscard]] VLBM_INLINE Cursor<typename Law::Real> at(std::ptrdiff_t face,
                                                          const Index<across + 1>& part) const {
    std::ptrdiff_t place = part[across] * faces + face;
    VLBM_UNROLL
    for (int i = across - 1; i >= 0; --i) {
      place = place * Ratio + part[i];
    }
    return {start + place * Law::components};
  }
};

}  // namespace vlbm::detail
