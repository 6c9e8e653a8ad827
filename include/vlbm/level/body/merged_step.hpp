// The step of one merged cell, once all have sent their populations:
//   volume dW = sum of area (g_in - g_out) - sum over walls of area p n / c + friction + sources.
// Its members then get their shares of the new state, along the old slopes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "vlbm/level/body/heights.hpp"
#include "vlbm/level/body/merged_populations.hpp"
#include "vlbm/level/body/wall_contact.hpp"
#include "vlbm/level/boundary/faces.hpp"
#include "vlbm/level/moments/outlet.hpp"
#include "vlbm/physics/gas/hydrostatics.hpp"

namespace vlbm::detail {

/// All that the merged cells of a step share.
template <GasDynamics Law, int D = Law::dimension>
struct CutData {
  CutMesh<D> mesh;
  CutHeights<D> heights;
  std::vector<std::optional<NoSlipWall<D>>> surfaces;  ///< by body
  // Only this rank's share of these is filled.
  std::vector<State<Law>> inputs;
  std::vector<NodeGas<Law>> gases;
  std::vector<GasProfile<Law>> profiles;
  std::vector<TransportCoefficients<double>> coefficients;
  std::vector<double> hoop_stresses;
  std::vector<State<Law, double>> sent;  ///< by opening
  std::vector<State<Law>> results;       ///< by cut cell

  [[nodiscard]] std::size_t first_port() const { return mesh.cells.size() + mesh.whole.size(); }

  [[nodiscard]] const NoSlipWall<D>* no_slip(const Context<Law>& context,
                                             const WallPatch<D>& wall) const {
    if (wall.body < 0) {
      return std::get_if<NoSlipWall<D>>(&context.sides[-1 - wall.body].constant);
    }
    return surfaces[wall.body] ? &*surfaces[wall.body] : nullptr;
  }
};

/// A thread keeps one, for its room.
template <GasDynamics Law>
class MergedStep {
  static constexpr int dimension = Law::dimension;
  using Real = typename Law::Real;
  using Links = Lattice<dimension>;
  using Values = State<Law, double>;

 public:
  /// Call this before the cells of a step.
  void begin(const Context<Law>& context, CutData<Law>& data, double time, double link_speed) {
    context_ = &context;
    data_ = &data;
    time_ = time;
    half_slowness_ = 0.5 / link_speed;
    level_ = context.grid.levels - 1;
    const auto measure = context.measure(level_);
    width_ = measure.geometry.width;
    unit_ = measure.unit();
    volume_share_ = context.volume_share(level_);
  }

  /// Only one of the ranks that advance a cell has `books` for it.
  void advance(int node, Budget<Law>* books, Impulses& impulses) {
    const Law& law = context_->law;
    node_ = node;
    cell_ = &data_->mesh.merged[node];
    impulses_ = books != nullptr ? &impulses : nullptr;
    frictions_.clear();
    entered_ = {};
    lifting_ = 0;
    const Values& before = data_->gases[node].state;
    Values sourced{};
    sourced[Law::energy - 1] = 2 * half_slowness_ * cell_->hoop * hoop_pressure();
    const Values streamed = through_openings();
    Values w = before + (streamed + pressed_by_walls() + sourced) / cell_->volume;
    if (!is_positive(law, w)) [[unlikely]] {
      w = slowed(w);
    }
    if (!frictions_.empty()) {
      w = with_wall_friction<Law, dimension>(law, w, cell_->volume, data_->coefficients[node],
                                             half_slowness_, frictions_);
      for (const WallFriction<dimension>& friction : frictions_) {
        book_wall(friction.patch, Impulses::viscous, friction.impulse);
        entered_[Law::energy] -= friction.energy;
      }
    }
    share_out(w);
    if (context_->gravity) {
      sourced += add_gravity();
    }
    auto part = parts_.begin();
    for (const Member<dimension>& member : members()) {
      data_->results[member.cell] = cast<Real>(*part++);
    }
    if (books != nullptr) {
      books->inflow.add(entered_, unit_);
      books->sourced.add(sourced, volume_share_);
    }
  }

 private:
  [[nodiscard]] std::span<Member<dimension>> members() const {
    return cell_->members.of(data_->mesh.members);
  }

  [[nodiscard]] double hoop_pressure() const {
    return data_->profiles[node_].centre[Law::energy] -
           (context_->transport ? data_->hoop_stresses[node_] : 0);
  }

  Values through_openings() {
    const CutMesh<dimension>& mesh = data_->mesh;
    Values gain{};
    for (int i = cell_->openings.first; i < cell_->openings.end; ++i) {
      const Opening<dimension>& opening = mesh.openings[i];
      const Values arriving = mesh.is_merged(opening.other) ? data_->sent[opening.twin]
                              : opening.other == opening.outside
                                  ? from_side(opening, data_->sent[i])
                                  : cast<double>(data_->inputs[data_->first_port() + opening.twin]);
      const Values net = opening.area * (arriving - data_->sent[i]);
      gain += net;
      if (opening.other == opening.outside) {
        entered_ += net;
      }
      if (context_->gravity) {
        lifting_ += net[Law::density] * data_->heights.openings[i];
      }
    }
    return gain;
  }

  /// At an outflow, the gas outside is the cell's own.
  [[gnu::noinline]] Values from_side(const Opening<dimension>& opening, const Values& leaving) {
    constexpr double weight = MergedPopulations<Law>::Factors::full_weight;
    const Law& law = context_->law;
    const Values& inside = data_->gases[node_].state;
    const Point<dimension> normal = cast<double>(Links::step(opening.link));
    const double beyond = context_->sides[opening.link].follows_position() ? past_face : 0.5;
    const auto describe = [&]() -> BoundaryFace<Law> {
      return {cell_->position + width_ * (opening.offset + beyond * normal), time_, width_,
              cast<Real>(inside)};
    };
    Condition<Law> condition;
    ask_side(*context_, level_, opening.link, describe, condition);
    if (const auto* wall = std::get_if<NoSlipWall<dimension>>(&condition)) {
      frictions_.emplace_back(
          WallPatch<dimension>{-1 - opening.link, opening.area, normal, opening.offset, {}}, *wall);
    }
    if (is_wall<Law>(condition)) {
      return law.mirror(leaving, Links::axis(opening.link));
    }
    auto* given = std::get_if<State<Law>>(&condition);
    if (given != nullptr && context_->sides[opening.link].relaxes) {
      *given = with_transverse_terms(law, *given, opening.link, velocity_steps(), hoop_strain());
    }
    const Values w = given != nullptr ? cast<double>(*given) : inside;
    const int inward = Links::opposite(opening.link);
    const Values carried =
        stiffened(law, Links::sign(inward) * half_slowness_ * law.flux(w, Links::axis(inward)),
                  inward, half_slowness_);
    return stiffened(
        law, weight * w + admissible_factor(law, w, carried / weight, least_share) * carried,
        inward, -half_slowness_);
  }

  [[nodiscard]] Point<dimension> velocity_steps() const {
    Point<dimension> steps{};
    for (int axis = 0; axis < dimension; ++axis) {
      steps[axis] = data_->profiles[node_].slopes[axis][Law::momentum + axis];
    }
    return steps;
  }

  [[nodiscard]] double hoop_strain() const {
    return context_->radial ? data_->gases[node_].values[Law::energy - 1] / cell_->radius : 0;
  }

  Values pressed_by_walls() {
    Point<dimension> gain{};
    for (const WallPatch<dimension>& wall : cell_->walls.of(data_->mesh.walls)) {
      const double pressure = wall_pressure(context_->law, *cell_, wall, data_->gases[node_],
                                            data_->profiles[node_], half_slowness_);
      const Point<dimension> impulse = 2 * half_slowness_ * wall.area * pressure * wall.normal;
      gain -= impulse;
      book_wall(wall, Impulses::pressure, impulse);
      if (const auto* sticky = context_->transport ? data_->no_slip(*context_, wall) : nullptr;
          sticky != nullptr && wall.area > 0) {
        frictions_.emplace_back(wall, *sticky);
      }
    }
    return as_momentum<Law>(gain);
  }

  /// The limiter of MergedPopulations vouches for half of the walls' pressure. Where the whole
  /// would leave the gas no heat, the walls take back some of its momentum.
  [[gnu::noinline]] Values slowed(const Values& w) {
    const Values motion = as_momentum<Law>(vector_in<Law>(w));
    const Values lost =
        (1 - admissible_factor(context_->law, w - motion, motion, least_share)) * motion;
    if (cell_->walls.size() == 0) {
      return w;
    }
    book_wall(data_->mesh.walls[cell_->walls.first], Impulses::pressure,
              cell_->volume * vector_in<Law>(lost));
    return w - lost;
  }

  void book_wall(const WallPatch<dimension>& wall, Impulses::Part part, Point<dimension> impulse) {
    entered_ -= as_momentum<Law>(impulse);
    if (impulses_ != nullptr && wall.body >= 0) {
      impulses_->add(wall.body, part, unit_ * impulse);
      const bool presses = part == Impulses::pressure;
      const double pressed = presses ? unit_ * width_ * dot(impulse, wall.normal) : 0;
      impulses_->add(
          wall.body, presses ? Impulses::pressure_moment : Impulses::viscous_moment,
          cross(cell_->position + width_ * wall.offset, unit_ * impulse) + pressed * wall.twist);
    }
  }

  void share_out(const Values& w) {
    parts_.assign(members().size(), w);
    if (parts_.size() > 1) {
      const Law& law = context_->law;
      const NodeGas<Law>& gas = data_->gases[node_];
      for (std::size_t i = 0; i < parts_.size(); ++i) {
        parts_[i] +=
            state_from(law, gas.values + data_->profiles[node_].change_over(members()[i].offset)) -
            gas.state;
      }
      recentre<Law, double>(law, w, parts_, [&](int i) { return members()[i].share; });
    }
  }

  /// The work is that of lifting the mass from where it was to where it is. Gives the total gain.
  [[gnu::noinline]] Values add_gravity() {
    double work = lifting_ / cell_->volume;
    double density = data_->gases[node_].state[Law::density];
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Member<dimension>& member = members()[i];
      density += member.share * parts_[i][Law::density];
      work -= member.share * (parts_[i][Law::density] - data_->inputs[member.cell][Law::density]) *
              data_->heights.members[cell_->members.first + i];
    }
    Values gain = as_momentum<Law>(half_slowness_ * density * data_->heights.accelerations[node_]);
    gain[Law::energy] = work;
    Values total{};
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Values own = affordable(context_->law, parts_[i], gain);
      parts_[i] += own;
      total += members()[i].share * cell_->volume * own;
    }
    return total;
  }

  const Context<Law>* context_ = nullptr;
  CutData<Law>* data_ = nullptr;
  int level_ = 0;
  double time_ = 0;
  double half_slowness_ = 0;
  double width_ = 0;
  double unit_ = 0;
  double volume_share_ = 0;

  int node_ = 0;
  const MergedCell<dimension>* cell_ = nullptr;
  Impulses* impulses_ = nullptr;
  Values entered_{};    ///< through sides and walls
  double lifting_ = 0;  ///< the potential energy of the mass that enters
  std::vector<WallFriction<dimension>> frictions_;
  std::vector<Values> parts_;
};

}  // namespace vlbm::detail
