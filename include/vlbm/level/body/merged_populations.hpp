// What a merged cell sends through each opening, from its state W at that place half a step on:
//   g = weight W +- (Q(W) + viscous flux) / (2c).
// Between merged cells the weight is the faster wave over 2c. Whole cells treat their faces to
// merged ones as they do a level's edge, and so there it is the full weight.
#pragma once

#include <span>
#include <vector>

#include "vlbm/lattice/moments/link_factors.hpp"
#include "vlbm/lattice/parts.hpp"
#include "vlbm/level/body/gas_profile.hpp"

namespace vlbm::detail {

/// A thread's room for the populations of one merged cell.
template <GasDynamics Law>
class MergedPopulations {
  static constexpr int dimension = Law::dimension;
  using Links = Lattice<dimension>;
  using Values = State<Law, double>;

 public:
  using Factors = LinkFactors<dimension, double>;

  /// Call order: weigh; add_viscous_fluxes, if there are any; send.
  VLBM_INLINE void weigh(const CutMesh<dimension>& mesh, std::span<const NodeGas<Law>> gases,
                         int node, const Factors& factors) {
    cell_ = &mesh.merged[node];
    openings_ = cell_->openings.of(mesh.openings);
    gas_ = &gases[node];
    half_slowness_ = factors.half_slowness;
    weights_.resize(openings_.size());
    parts_.resize(openings_.size() + 1);
    viscous_.clear();
    for (std::size_t i = 0; i < openings_.size(); ++i) {
      const int axis = Links::axis(openings_[i].link);
      const int other = openings_[i].other;
      weights_[i] = mesh.is_merged(other)
                        ? factors.weight(std::max(gas_->speed(axis), gases[other].speed(axis)))
                        : Factors::full_weight;
    }
  }

  /// Each side of a face sends half of the flux, from its own gradient and the jump that this does
  /// not explain. Gives the hoop stress.
  double add_viscous_fluxes(const CutMesh<dimension>& mesh, std::span<const NodeGas<Law>> gases,
                            int node, const TransportCoefficients<double>& by, double hoop_strain,
                            double widening) {
    const auto values_of = [&](int other) { return gases[other].diffusing_values(); };
    const GasProfile<Law> own{gradient_of<Law, dimension>(node, cell_->stencil.of(mesh.stencil),
                                                          values_of, [](const Values&) {}),
                              values_of(node)};
    for (const Opening<dimension>& opening : openings_) {
      const int axis = Links::axis(opening.link);
      const int sign = Links::sign(opening.link);
      AxisStates<Law, double> gradient = own.slopes;
      if (opening.other != opening.outside) {
        const Point<dimension> apart =
            opening.offset - (mesh.is_merged(opening.other)
                                  ? mesh.openings[opening.twin].offset
                                  : -0.5 * cast<double>(Links::step(opening.link)));
        const Values missed =
            (values_of(opening.other) - own.at(apart)) / std::max(1.0, dot(apart, apart));
        for (int i = 0; i < dimension; ++i) {
          gradient[i] += apart[i] * missed;
        }
      }
      const Values flux =
          viscous_flux<Law>(by, axis, sign, own.at(opening.offset) - 0.5 * sign * gradient[axis],
                            gradient[axis], gradient, widening);
      viscous_.push_back(flux);
    }
    double divergence = widening;
    for (int axis = 0; axis < dimension; ++axis) {
      divergence += own.slopes[axis][Law::momentum + axis];
    }
    return normal_stress(by, hoop_strain, divergence);
  }

  /// Where a part would not be admissible, the profile is made flat, and then the fluxes shrink.
  VLBM_INLINE void send(const Law& law, GasProfile<Law>& profile, std::span<Values> sent) {
    double factor = divide(law, profile);
    if (factor < 1) [[unlikely]] {
      profile = {{}, gas_->values};
      factor = divide_again(law, profile);
    }
    shrink_towards<Law, double>(gas_->state, parts_, factor);
    for (std::size_t i = 0; i < sent.size(); ++i) {
      sent[i] = stiffened(law, weights_[i] * parts_[i], openings_[i].link, -half_slowness_);
    }
  }

 private:
  [[gnu::noinline]] double divide_again(const Law& law, const GasProfile<Law>& profile) {
    return divide(law, profile);
  }

  /// Finds each g over its weight, and last what rests, which is judged with the half of the walls'
  /// pressure that balances its own. Gives the factor that makes them admissible.
  VLBM_INLINE double divide(const Law& law, const GasProfile<Law>& profile) {
    const Values& w = gas_->state;
    const double stiffness = stiffness_of(law);
    double resting = cell_->volume;
    Values to_rest{};
    for (std::size_t i = 0; i < openings_.size(); ++i) {
      const Opening<dimension>& opening = openings_[i];
      const Values values = profile.at(opening.offset);
      const Values face = state_from(law, values);
      const Values normal = as_momentum<Law>(cast<double>(Links::step(opening.link)));
      const double outward = dot(normal, values);
      Values flux = outward * face + (values[Law::energy] + stiffness) * normal;
      flux[Law::energy] += outward * values[Law::energy];
      if (!viscous_.empty()) {
        flux += Links::sign(opening.link) * viscous_[i];
      }
      parts_[i] = face + half_slowness_ / weights_[i] * flux;
      resting -= opening.area * weights_[i];
      to_rest += opening.area * (weights_[i] * (w - parts_[i]) +
                                 half_slowness_ * (gas_->values[Law::energy] + stiffness) * normal);
    }
    parts_.back() = w + to_rest / resting;
    return common_factor<Law, double>(law, w, parts_, least_share);
  }

  const MergedCell<dimension>* cell_ = nullptr;
  std::span<const Opening<dimension>> openings_;
  const NodeGas<Law>* gas_ = nullptr;
  double half_slowness_ = 0;
  std::vector<double> weights_;
  std::vector<Values> parts_;
  std::vector<Values> viscous_;
};

}  // namespace vlbm::detail
