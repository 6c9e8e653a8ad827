// The sensors, on stencils made by hand.
#include <cmath>
#include <functional>
#include <numbers>

#include "support/catch.hpp"
#include "vlbm/lattice/curvature_sensor.hpp"
#include "vlbm/lattice/flux_sensor.hpp"
#include "vlbm/physics/euler.hpp"

using namespace vlbm;

namespace {

template <int D, int N>
using Packs = std::function<Vec<Pack<double>, N>(const Index<D>&)>;

template <int D>
using Flow = std::function<Primitive<D>(const Index<D>&)>;

template <int D, int N>
struct Around {
  static constexpr int dimension = D;
  Packs<D, N> values;
  Index<D> centre{};

  auto operator()(const Index<D>& offset = {}) const { return values(centre + offset); }
  auto operator()(int axis, int distance) const {
    return (*this)(detail::along<D>(axis, distance));
  }
};

template <int D>
Packs<D, D + 2> states_of(const Flow<D>& flow) {
  return [flow](const Index<D>& cell) {
    return detail::cast<Pack<double>>(Euler<D>{}.conserved(flow(cell)));
  };
}

constexpr CurvatureSensor curvature{.beta_min = 0.6, .beta_max = 0.9, .noise = 0.125};
constexpr FluxSensor flux{.beta_min = 0.6, .beta_max = 0.9, .gain = 4};

template <int D>
double curvature_beta(const Flow<D>& flow, const Index<D>& centre = {}) {
  const Euler<D> law;
  const Packs<D, 2> probes = [&](const Index<D>& cell) {
    return curvature.probe(law, states_of(flow)(cell));
  };
  const Packs<D, 3> indicators = [&](const Index<D>& cell) {
    return curvature.indicator(law, Around<D, 2>{probes, cell});
  };
  return curvature.beta(Around<D, 3>{indicators, centre})[0];
}

/// The root mean square of s, and the gate.
template <int D>
Packs<D, 2> flux_indicators(const Flow<D>& flow, double flux_scale = 1) {
  return [=](const Index<D>& cell) {
    return flux.indicator(Euler<D>{}, Around<D, D + 2>{states_of(flow), cell},
                          Vec<Pack<double>, D + 2>::filled(flux_scale));
  };
}

template <int D>
double flux_beta(const Packs<D, 2>& indicators) {
  return flux.beta(Around<D, 2>{indicators})[0];
}

Approx exactly(double value) { return Approx(value).epsilon(1e-13); }

}  // namespace

TEMPLATE_TEST_CASE_SIG("The curvature sensor leaves straight and smooth data at beta_max",
                       "[sensor]", ((int D), D), 1, 2, 3) {
  CHECK(curvature_beta<D>([](const Index<D>& cell) {
          return Primitive<D>{5.0 + cell[0], {2}, 9.0 - 2 * cell[D - 1]};
        }) == exactly(0.9));

  // At a crest the damping must fade as dx^4, or it would cost the scheme its order.
  const auto damping = [](double dx) {
    return 0.9 - curvature_beta<D>([dx](const Index<D>& cell) {
             return Primitive<D>{2 + std::cos(dx * cell[0]), {}, 1};
           });
  };
  CHECK(damping(0.02) / damping(0.01) == Approx(16).epsilon(0.02));
}

TEMPLATE_TEST_CASE_SIG("The curvature sensor lowers beta beside a jump, in any units", "[sensor]",
                       ((int D), D), 1, 2, 3) {
  const int axis = GENERATE(range(0, D));
  const bool in_pressure = GENERATE(false, true);
  const double unit = GENERATE(1.0, 1e-20);
  CAPTURE(axis, in_pressure, unit);
  const auto beta_at = [&](int position) {
    const auto jump = [&](const Index<D>& cell) {
      const double q = cell[axis] > 0 ? 3 * unit : unit;
      return Primitive<D>{in_pressure ? unit : q, {}, in_pressure ? q : unit};
    };
    return curvature_beta<D>(jump, detail::along<D>(axis, position));
  };
  // psi is 2 / (2 + 0.5) below the jump and 2 / (2 + 1.5) above it. It reaches further in 1-D.
  const int reach = D == 1 ? 2 : 1;
  CHECK(beta_at(-reach - 1) == exactly(0.9));
  CHECK(beta_at(-reach) == exactly(0.9 - 0.3 * 16 / 25));
  CHECK(beta_at(0) == exactly(0.9 - 0.3 * 16 / 25));
  CHECK(beta_at(reach + 1) == exactly(0.9 - 0.3 * 16 / 49));
  CHECK(beta_at(reach + 2) == exactly(0.9));
}

TEMPLATE_TEST_CASE_SIG("The curvature sensor damps a short ripple, and spares a long wave as faint",
                       "[sensor]", ((int D), D), 1, 2, 3) {
  const auto beta_for = [](double wavelength) {
    return curvature_beta<D>([=](const Index<D>& cell) {
      return Primitive<D>{1 + 0.015 * std::cos(2 * std::numbers::pi * cell[0] / wavelength), {}, 1};
    });
  };
  CHECK(beta_for(3) < 0.89);
  CHECK(beta_for(40) > 0.8999);
}

TEMPLATE_TEST_CASE_SIG("The flux sensor measures a compression, and saturates at a shock",
                       "[sensor]", ((int D), D), 1, 2, 3) {
  const int axis = GENERATE(range(0, D));
  const auto moving = [axis](double speed) {
    Primitive<D> state{1, {}, 1};
    state.velocity[axis] = speed;
    return state;
  };
  // With u = -x / 2, div Q is -1/2 for mass, 0 for momentum and -(3.5 + 1/8) / 2 for energy.
  const auto squeezed =
      flux_indicators<D>([&](const Index<D>& cell) { return moving(-0.5 * cell[axis]); }, 2)({});
  CHECK(squeezed[0][0] == exactly(std::hypot(0.25, 0.90625) / std::sqrt(D + 2)));
  CHECK(squeezed[1][0] == Approx(1).epsilon(1e-9));

  const Flow<D> colliding = [&](const Index<D>& cell) { return moving(cell[axis] > 0 ? -2 : 2); };
  CHECK(flux_beta<D>(flux_indicators(colliding)) == exactly(0.6));
  CHECK(flux_beta<D>(flux_indicators<D>([&](const Index<D>&) { return moving(2); })) == 0.9);
  // A gas at rest may have no flux to scale by.
  CHECK(flux_beta<D>(flux_indicators<D>([&](const Index<D>&) { return moving(0); }, 0)) == 0.9);
}

TEMPLATE_TEST_CASE_SIG("The flux sensor's gate closes for rotation", "[sensor]", ((int D), D), 2,
                       3) {
  const int a = GENERATE(range(0, D));
  const int b = (a + 1) % D;
  const auto spiral = [=](double spreading) {
    return flux_indicators<D>([=](const Index<D>& cell) {
      Primitive<D> state{1, {}, 1};
      state.velocity[a] = 0.25 * (spreading * cell[a] - cell[b]);
      state.velocity[b] = 0.25 * (spreading * cell[b] + cell[a]);
      return state;
    });
  };
  CHECK(spiral(0)(Index<D>::filled(1))[0][0] > 0.01);  // so only the gate can keep beta up
  CHECK(flux_beta<D>(spiral(0)) == exactly(0.9));
  CHECK(spiral(1)({})[1][0] == Approx(0.5).epsilon(1e-9));  // div u = |curl u|
  CHECK(flux_beta<D>(spiral(1)) < 0.8);
}

TEMPLATE_TEST_CASE_SIG("The flux sensor multiplies means over 3^D cells", "[sensor]", ((int D), D),
                       1, 2, 3) {
  const double beta = flux_beta<D>([](const Index<D>& cell) {
    return Vec<Pack<double>, 2>{cell == Index<D>::filled(-1) ? 0.25 : 0, cell[0] == 1 ? 1 : 0};
  });
  CHECK(beta == exactly(0.9 - 0.3 * 4 * (0.25 / std::pow(3, D)) / 3));
}
