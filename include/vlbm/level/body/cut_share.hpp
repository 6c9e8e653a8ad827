// A rank's share of the work on a CutMesh. It advances every merged cell of which it holds a
// member, and repeats what it needs of their neighbours, so that a step takes one exchange.
#pragma once

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "vlbm/core/language/lazy.hpp"
#include "vlbm/geometry/cutting/cut_mesh.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// An Address says where a cell is stored.
struct Address {
  int owner;
  int own;  ///< the block, if this rank is the owner
  int offset;
};

/// Inputs are the states of the cut cells, then those of the whole cells, then what left the ports.
template <ConservationLaw Law>
struct CutShare {
  std::vector<Address> addresses;  ///< by input
  std::vector<int> own_inputs;
  std::vector<std::vector<int>> cells_by_block;
  // Each list of nodes includes those before it.
  std::vector<int> advanced;
  std::vector<int> sending;
  std::vector<int> known;
  std::vector<std::pair<Route, std::vector<int>>> parcels;  ///< with their inputs
  Mailbox<typename Law::Real> mail;
};

/// The ranks that do something, in rising order.
using Ranks = std::vector<int>;

template <Lazy = void>
void include(Ranks& ranks, const Ranks& more) {
  for (const int rank : more) {
    if (const auto place = std::lower_bound(ranks.begin(), ranks.end(), rank);
        place == ranks.end() || *place != rank) {
      ranks.insert(place, rank);
    }
  }
}

/// This lists, for each node, the ranks that advance it, that find what it sends, and that need its
/// state.
struct NodeRanks {
  std::vector<Ranks> advancing;
  std::vector<Ranks> sending;
  std::vector<Ranks> knowing;
};

template <int D>
NodeRanks ranks_of_nodes(const CutMesh<D>& mesh, const std::vector<Address>& addresses) {
  std::vector<Ranks> advancing(mesh.node_count());
  for (int node = 0; node < mesh.node_count(); ++node) {
    if (!mesh.is_merged(node)) {
      advancing[node] = {addresses[mesh.cells.size() + node - mesh.merged_count()].owner};
      continue;
    }
    for (const Member<D>& member : mesh.merged[node].members.of(mesh.members)) {
      include(advancing[node], {addresses[member.cell].owner});
    }
  }
  std::vector<Ranks> sending(advancing.begin(), advancing.begin() + mesh.merged_count());
  sending.resize(mesh.node_count());
  std::vector<Ranks> knowing(mesh.node_count());
  for (int node = 0; node < mesh.merged_count(); ++node) {
    const auto stencil = mesh.merged[node].stencil.of(mesh.stencil);
    for (const StencilPoint<D>& point : stencil) {
      include(sending[node], advancing[point.node]);
    }
    include(knowing[node], sending[node]);
    for (const StencilPoint<D>& point : stencil) {
      include(knowing[point.node], sending[node]);
    }
  }
  return {std::move(advancing), std::move(sending), std::move(knowing)};
}

template <ConservationLaw Law, int D>
void plan_parcels(const Team& team, const CutMesh<D>& mesh, const NodeRanks& ranks,
                  CutShare<Law>& share) {
  std::map<std::pair<int, int>, std::vector<int>> inputs;
  const auto deliver = [&](std::size_t input, const Ranks& users) {
    const int owner = share.addresses[input].owner;
    for (const int user : users) {
      if (user != owner && (user == team.rank() || owner == team.rank())) {
        inputs[{owner, user}].push_back(static_cast<int>(input));
      }
    }
  };
  for (int node = 0; node < mesh.merged_count(); ++node) {
    for (const Member<D>& member : mesh.merged[node].members.of(mesh.members)) {
      deliver(member.cell, ranks.knowing[node]);
    }
    for (const Opening<D>& opening : mesh.merged[node].openings.of(mesh.openings)) {
      if (opening.other >= mesh.merged_count()) {
        deliver(mesh.cells.size() + mesh.whole.size() + opening.twin, ranks.advancing[node]);
      }
    }
  }
  for (std::size_t i = 0; i < mesh.whole.size(); ++i) {
    deliver(mesh.cells.size() + i, ranks.knowing[mesh.merged.size() + i]);
  }
  for (auto& [ends, list] : inputs) {
    share.parcels.emplace_back(Route{ends.first, ends.second, list.size() * Law::components},
                               std::move(list));
  }
}

template <ConservationLaw Law, int D>
CutShare<Law> share_of(const Team& team, const CutMesh<D>& mesh, const LevelData<Law>& level) {
  CutShare<Law> share;
  const auto add_address = [&](const Index<D>& cell) {
    const int block = level.layout->find(coarsened(single(cell), level.layout->shape.cells).lower);
    VLBM_ASSERT(block >= 0 && level.layout->leaves.contains(cell));
    share.addresses.push_back(
        {level.owner(block), block - level.first, level.layout->offset(block, cell)});
  };
  for (const CutCell<D>& cell : mesh.cells) {
    add_address(cell.index);
  }
  std::for_each(mesh.whole.begin(), mesh.whole.end(), add_address);
  for (const Port& port : mesh.ports) {
    share.addresses.push_back(share.addresses[mesh.cells.size() + port.node - mesh.merged_count()]);
  }
  share.cells_by_block.resize(level.blocks.size());
  for (int input = 0; input < std::ssize(share.addresses); ++input) {
    if (const Address& address = share.addresses[input]; address.owner == team.rank()) {
      share.own_inputs.push_back(input);
      if (input < std::ssize(mesh.cells)) {
        share.cells_by_block[address.own].push_back(input);
      }
    }
  }
  NodeRanks ranks;
  if (team.ranks() > 1) {
    ranks = ranks_of_nodes(mesh, share.addresses);
    plan_parcels(team, mesh, ranks, share);
  }
  const auto list = [&](const std::vector<Ranks>& by_node, int count, std::vector<int>& nodes) {
    for (int node = 0; node < count; ++node) {
      if (by_node.empty() ||
          std::binary_search(by_node[node].begin(), by_node[node].end(), team.rank())) {
        nodes.push_back(node);
      }
    }
  };
  list(ranks.advancing, mesh.merged_count(), share.advanced);
  list(ranks.sending, mesh.merged_count(), share.sending);
  list(ranks.knowing, mesh.node_count(), share.known);
  share.mail.plan(team, share.parcels.size(), [&](int i) { return share.parcels[i].first; });
  return share;
}

}  // namespace vlbm::detail
