// The flow in the merged cells: a second-order finite-volume scheme in the form of the links, which
// trades populations with the sweep.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "vlbm/level/body/cut_share.hpp"
#include "vlbm/level/body/inflow.hpp"
#include "vlbm/level/body/merged_step.hpp"

namespace vlbm::detail {

template <GasDynamics Law>
class MergedFlow final : public CutFlow<Law> {
  static constexpr int dimension = Law::dimension;
  using Real = typename Law::Real;
  using Values = State<Law, double>;

 public:
  /// This is collective.
  MergedFlow(const Context<Law>& context, CutMesh<dimension> cut_mesh,
             std::vector<std::optional<NoSlipWall<dimension>>> surfaces)
      : rooms_(context.team.threads()) {
    const CutMesh<dimension>& mesh = data_.mesh = std::move(cut_mesh);
    data_.heights = heights_of(context, mesh);
    data_.surfaces = std::move(surfaces);
    data_.inputs.resize(data_.first_port() + mesh.ports.size());
    data_.gases.resize(mesh.node_count());
    data_.profiles.resize(mesh.merged.size());
    data_.coefficients.resize(context.transport ? mesh.merged.size() : 0);
    data_.hoop_stresses.resize(data_.coefficients.size());
    data_.sent.resize(mesh.openings.size());
    data_.results.resize(mesh.cells.size());
  }

  [[nodiscard]] int count() const override { return static_cast<int>(data_.surfaces.size()); }
  [[nodiscard]] const std::vector<CutCell<dimension>>& cells() const override {
    return data_.mesh.cells;
  }

  void connect(const Team& team, LevelData<Law>& level) const override {
    level.cut_share = std::make_shared<CutShare<Law>>(share_of(team, data_.mesh, level));
  }

  void advance(Context<Law>& context, const LevelData<Law>& level,
               const LevelStep<Law>& step) override {
    const Team& team = context.team;
    const CutShare<Law>& share = *level.cut_share;
    gather(context, level, step.time, true);
    const typename MergedPopulations<Law>::Factors factors(step.settings.link_speed,
                                                           step.settings.link_speed);
    team.for_each_small(share.sending.size(), [&](int i, int thread) {
      send(context, level, share.sending[i], factors, rooms_[thread].sending);
    });
    for (Room& room : rooms_) {
      room.step.begin(context, data_, level.boundary_time, step.settings.link_speed);
    }
    team.for_each_small(share.advanced.size(), [&](int i, int thread) {
      const int node = share.advanced[i];
      rooms_[thread].step.advance(
          node, is_home(team, share, node) ? &context.workspaces[thread].budget : nullptr,
          context.impulses[thread]);
    });
  }

  void store(const LevelData<Law>& level, int own) const override {
    const MomentFields<Law> moments = level.moments(own);
    for (const int cell : level.cut_share->cells_by_block[own]) {
      moments.write(level.cut_share->addresses[cell].offset, moments.at_start(data_.results[cell]));
    }
  }

  [[nodiscard]] State<Law> entering(
      const Context<Law>& context, const LevelData<Law>& level, int own, const Face& face,
      const Condition<Law>& condition, const State<Law>& g,
      const LinkFactors<Law::dimension, typename Law::Real>& factors) const override {
    return entering_with_slope(context, level, own, face, condition, g, factors);
  }

  List<OutlinedFace<dimension>> faces(Context<Law>& context, const LevelData<Law>& level,
                                      double time) override {
    gather(context, level, time, false);
    context.team.agree();
    List<OutlinedFace<dimension>> found;
    for (const int node : level.cut_share->advanced) {
      if (is_home(context.team, *level.cut_share, node)) {
        add_faces(context, node, found);
      }
    }
    return found;
  }

 private:
  struct alignas(cache_line_bytes) Room {
    MergedPopulations<Law> sending;
    MergedStep<Law> step;
  };

  /// One rank keeps the books of each merged cell.
  [[nodiscard]] bool is_home(const Team& team, const CutShare<Law>& share, int node) const {
    return share.addresses[data_.mesh.members[data_.mesh.merged[node].members.first].cell].owner ==
           team.rank();
  }

  /// This is collective. Edge packs keep their states until they stream.
  void gather(Context<Law>& context, const LevelData<Law>& level, double time, bool with_ports) {
    const Team& team = context.team;
    const CutShare<Law>& share = *level.cut_share;
    const auto first_port = static_cast<int>(data_.first_port());
    team.for_each_small(share.own_inputs.size(), [&](int i, int /*thread*/) {
      const int input = share.own_inputs[i];
      const Address& at = share.addresses[input];
      if (input < first_port) {
        data_.inputs[input] = level.moments(at.own)[0].read(at.offset);
      } else if (with_ports) {
        data_.inputs[input] =
            level.edge_faces(at.own).sent(data_.mesh.ports[input - first_port].link, at.offset);
      }
    });
    const auto for_each_mailed = [&](int Route::*end, const auto& visit) {
      for (int i = 0; i < std::ssize(share.parcels); ++i) {
        Cursor<Real> parcel{share.mail.parcel(i)};
        for (std::size_t n = 0;
             share.parcels[i].first.*end == team.rank() && n < share.parcels[i].second.size();
             ++n) {
          visit(parcel, data_.inputs[share.parcels[i].second[n]]);
        }
      }
    };
    for_each_mailed(&Route::from_rank,
                    [](Cursor<Real>& parcel, const State<Law>& input) { parcel.put(input); });
    share.mail.exchange(team);
    for_each_mailed(&Route::to_rank, [](Cursor<Real>& parcel, State<Law>& input) {
      input = parcel.template take<State<Law>>();
    });
    const double width = context.geometry(level.number()).width;
    team.for_each_small(share.known.size(), [&](int i, int thread) {
      try {
        derive(context, share.known[i], width, context.workspaces[thread].extremes);
      } catch (const BadState& bad) {
        fail_at(level.number(), data_.mesh.merged[share.known[i]].position, time, bad.description);
      }
    });
  }

  void derive(const Context<Law>& context, int node, double width, Extremes<Law>& extremes) {
    const CutMesh<dimension>& mesh = data_.mesh;
    const Law& law = context.law;
    const bool viscous = static_cast<bool>(context.transport);
    if (!mesh.is_merged(node)) {
      data_.gases[node] = gas_of(
          law, cast<double>(data_.inputs[mesh.cells.size() + node - mesh.merged_count()]), viscous);
      return;
    }
    const auto members = mesh.merged[node].members.of(mesh.members);
    const Values first = cast<double>(data_.inputs[members[0].cell]);
    Values w = first;
    for (const Member<dimension>& member : members.subspan(1)) {
      w += member.share * (cast<double>(data_.inputs[member.cell]) - first);
    }
    if (!is_admissible(law, w)) [[unlikely]] {
      throw BadState{0, describe_state(law, cast<Real>(w), "the state")};
    }
    data_.gases[node] = gas_of(law, w, viscous);
    double diffusion = 0;
    if (viscous) {
      data_.coefficients[node] =
          context.transport.coefficients(law, context.transport.rule, width, cast<Real>(w));
      diffusion = data_.coefficients[node].speed;
    }
    extremes.include({law.wave_speed(w) + diffusion, {}, diffusion});
  }

  void send(const Context<Law>& context, const LevelData<Law>& level, int node,
            const typename MergedPopulations<Law>::Factors& factors,
            MergedPopulations<Law>& sending) {
    const CutMesh<dimension>& mesh = data_.mesh;
    const MergedCell<dimension>& cell = mesh.merged[node];
    const NodeGas<Law>& gas = data_.gases[node];
    const double hoop_strain = level.radii ? gas.values[Law::energy - 1] / cell.radius : 0;
    const double widening = level.radii.power * hoop_strain;
    GasProfile<Law>& profile = data_.profiles[node] = limited_profile<Law>(mesh, data_.gases, node);
    look_ahead(profile, gas,
               context.gravity ? data_.heights.accelerations[node] : Point<dimension>{}, widening,
               factors.half_slowness);
    sending.weigh(mesh, data_.gases, node, factors);
    if (context.transport) {
      data_.hoop_stresses[node] = sending.add_viscous_fluxes(
          mesh, data_.gases, node, data_.coefficients[node], hoop_strain, widening);
    }
    sending.send(context.law, profile, cell.openings.of(data_.sent));
    for (int i = cell.openings.first; i < cell.openings.end; ++i) {
      if (const Opening<dimension>& opening = mesh.openings[i];
          opening.other >= mesh.merged_count()) {
        const State<Law> g = cast<Real>(data_.sent[i]);
        data_.sent[i] = cast<double>(g);
        if (const Address& at = level.cut_share->addresses[data_.first_port() + opening.twin];
            at.own >= 0 && at.own < std::ssize(level.blocks)) {
          level.edge_faces(at.own).receive(opening.link, at.offset, g);
        }
      }
    }
  }

  void add_faces(const Context<Law>& context, int node,
                 List<OutlinedFace<dimension>>& found) const {
    const CutMesh<dimension>& mesh = data_.mesh;
    const MergedCell<dimension>& cell = mesh.merged[node];
    const NodeGas<Law>& gas = data_.gases[node];
    const auto measure = context.measure(context.grid.levels - 1);
    const GasProfile<Law> profile = limited_profile<Law>(mesh, data_.gases, node);
    for (const WallPatch<dimension>& wall : cell.walls.of(mesh.walls)) {
      const auto* sticky = data_.no_slip(context, wall);
      if (wall.body < 0 && sticky == nullptr) {
        continue;
      }
      WallFace<dimension> face{std::max(wall.body, -1),
                               cell.position + measure.geometry.width * wall.offset,
                               -wall.normal,
                               wall.area * measure.unit() / measure.geometry.width,
                               wall_pressure(context.law, cell, wall, gas, profile, 0),
                               {},
                               0};
      if (sticky != nullptr) {
        const WallFriction<dimension> friction(wall, *sticky);
        const TransportCoefficients<double>& by = data_.coefficients[node];
        const Point<dimension> stress =
            by.shear * friction.nearness * (vector_in<Law>(gas.values) - friction.velocity);
        face.shear_stress = stress - dot(stress, wall.normal) * wall.normal;
        face.heat_flux = by.heat * friction.nearness *
                         (gas.temperature - friction.temperature.value_or(gas.temperature));
      }
      const auto corners = wall.corners.of(mesh.corners);
      std::copy(
          corners.begin(), corners.end(),
          found.push_back(OutlinedFace<dimension>{face, wall.corners.size(), {}}).corners.begin());
    }
  }

  CutData<Law> data_;
  std::vector<Room> rooms_;
};

}  // namespace vlbm::detail
