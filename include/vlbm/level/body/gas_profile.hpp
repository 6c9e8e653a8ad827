// The gas across a merged cell: linear in (rho, u, p, Y), which stand in the places of a state.
// All of it is in double, whatever the law computes in.
#pragma once

#include <cmath>
#include <span>

#include "vlbm/geometry/cutting/cut_mesh.hpp"
#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/physics/gas/viscous_flux.hpp"

namespace vlbm::detail {

template <GasDynamics Law>
struct NodeGas {
  State<Law, double> state;
  State<Law, double> values;
  double sound;
  double temperature;  ///< if the gas is viscous

  /// Gives the values in the form that `diffusing` does.
  [[nodiscard]] State<Law, double> diffusing_values() const {
    State<Law, double> result = values;
    result[Law::energy] = temperature;
    return result;
  }

  [[nodiscard]] double speed(int axis) const {
    return std::abs(values[Law::momentum + axis]) + sound;
  }
};

template <GasDynamics Law>
VLBM_INLINE Point<Law::dimension> vector_in(const State<Law, double>& values) {
  return part_of<Law::dimension>(values, Law::momentum);
}

template <GasDynamics Law>
VLBM_INLINE State<Law, double> as_momentum(const Point<Law::dimension>& vector) {
  State<Law, double> values{};
  std::copy(vector.begin(), vector.end(), values.begin() + Law::momentum);
  return values;
}

template <GasDynamics Law>
VLBM_INLINE NodeGas<Law> gas_of(const Law& law, const State<Law, double>& w, bool viscous) {
  NodeGas<Law> gas{w, (1 / w[Law::density]) * w, law.sound_speed(w), 0};
  gas.values[Law::density] = w[Law::density];
  gas.values[Law::energy] = law.pressure(w);
  for (int k = Law::scalar; k < Law::components; ++k) {
    gas.values[k] = w[k] / w[Law::density];
  }
  if constexpr (HasTemperature<decltype(Law::gas)>) {
    gas.temperature = viscous ? law.temperature(w) : 0;
  }
  return gas;
}

template <GasDynamics Law>
VLBM_INLINE State<Law, double> state_from(const Law& law, const State<Law, double>& values) {
  const double density = values[Law::density];
  const auto velocity = vector_in<Law>(values);
  State<Law, double> w = density * values;
  w[Law::density] = density;
  w[Law::energy] = guarded(law.gas).internal_energy(density, values[Law::energy]) +
                   0.5 * density * dot(velocity, velocity);
  return w;
}

template <GasDynamics Law>
struct GasProfile {
  AxisStates<Law, double> slopes;
  State<Law, double> centre;  ///< half a step on

  [[nodiscard]] VLBM_INLINE State<Law, double> change_over(
      const Point<Law::dimension>& offset) const {
    State<Law, double> change = offset[0] * slopes[0];
    VLBM_UNROLL
    for (int axis = 1; axis < Law::dimension; ++axis) {
      change += offset[axis] * slopes[axis];
    }
    return change;
  }

  [[nodiscard]] VLBM_INLINE State<Law, double> at(const Point<Law::dimension>& offset) const {
    return centre + change_over(offset);
  }
};

/// Gives the gradient of values_of(node). visit(difference) sees each neighbour's.
template <GasDynamics Law, int D = Law::dimension>
VLBM_INLINE AxisStates<Law, double> gradient_of(int node, std::span<const StencilPoint<D>> stencil,
                                                const auto& values_of, const auto& visit) {
  const State<Law, double> own = values_of(node);
  AxisStates<Law, double> gradient{};
  for (const StencilPoint<D>& point : stencil) {
    State<Law, double> difference = values_of(point.node) - own;
    if (point.mirror_axis >= 0) [[unlikely]] {
      difference = as_momentum<Law>(-2 * own[Law::momentum + point.mirror_axis] *
                                    cast<double>(along<D>(point.mirror_axis, 1)));
    }
    visit(difference);
    VLBM_UNROLL
    for (int axis = 0; axis < D; ++axis) {
      gradient[axis] += point.weight[axis] * difference;
    }
  }
  return gradient;
}

/// At its neighbours, a profile may depart from its centre by twice as much as they do. A cell at a
/// wall is often their extreme, so smooth flow gets some slack. Linear flow is never limited.
template <GasDynamics Law, int D = Law::dimension>
VLBM_INLINE GasProfile<Law> limited_profile(const CutMesh<D>& mesh,
                                            std::span<const NodeGas<Law>> gases, int node) {
  using Values = State<Law, double>;
  const MergedCell<D>& cell = mesh.merged[node];
  const NodeGas<Law>& gas = gases[node];
  const auto stencil = cell.stencil.of(mesh.stencil);
  Values above{};
  Values below{};
  GasProfile<Law> profile{gradient_of<Law, D>(
                              node, stencil, [&](int other) { return gases[other].values; },
                              [&](const Values& difference) {
                                above = max(above, difference);
                                below = max(below, -difference);
                              }),
                          gas.values};
  Values rise{};
  Values fall{};
  for (const StencilPoint<D>& point : stencil) {
    const Values change = profile.change_over(point.offset);
    rise = max(rise, change);
    fall = max(fall, -change);
  }
  Values scale = Values::filled(1);
  std::fill_n(scale.begin() + Law::momentum, D, gas.sound);
  scale[Law::density] = gas.values[Law::density];
  scale[Law::energy] = gas.values[Law::density] * square(gas.sound);
  VLBM_UNROLL
  for (int k = 0; k < Law::components; ++k) {
    const double span = above[k] + below[k];
    double factor = 1;
    if (rise[k] > 2 * above[k] || fall[k] > 2 * below[k]) {
      const double slack = 0.15 * span / (1 + square(span / (0.2 * scale[k])));
      const auto allowed = [&](double room, double change) {
        return change > 0 ? 2 * (room + slack) / change : 1;
      };
      factor = std::min({1.0, allowed(above[k], rise[k]), allowed(below[k], fall[k])});
    }
    if (k == Law::density || k == Law::energy) {  // a shock may be about to meet the wall
      double farthest = 0;
      for (int axis = 0; axis < D; ++axis) {
        farthest += std::abs(profile.slopes[axis][k]) * cell.reach[axis];
      }
      factor = factor * farthest > 0.4 * scale[k] ? 0.4 * scale[k] / farthest : factor;
    }
    for (int axis = 0; axis < D; ++axis) {
      profile.slopes[axis][k] *= factor;
    }
  }
  return profile;
}

/// Moves the centre on by half a step. `acceleration` is gravity, and `widening` what radial
/// geometry adds to the divergence, both times a cell's width.
template <GasDynamics Law>
VLBM_INLINE void look_ahead(GasProfile<Law>& profile, const NodeGas<Law>& gas,
                            const Point<Law::dimension>& acceleration, double widening,
                            double half_slowness) {
  const double density = gas.values[Law::density];
  State<Law, double> rate = profile.change_over(vector_in<Law>(gas.values));
  double divergence = widening;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    divergence += profile.slopes[axis][Law::momentum + axis];
    rate[Law::momentum + axis] += profile.slopes[axis][Law::energy] / density - acceleration[axis];
  }
  rate[Law::density] += density * divergence;
  rate[Law::energy] += density * square(gas.sound) * divergence;
  profile.centre -= half_slowness * rate;
}

}  // namespace vlbm::detail
