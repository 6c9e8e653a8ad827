// expect: law.mirror(w, axis)
#include "vlbm/solver/setup.hpp"

struct Advection {
  using Real = double;
  static constexpr int dimension = 1;
  static constexpr int components = 1;

  auto flux(const auto& w, int /*axis*/) const { return w; }
  auto wave_speed(const auto& w) const { return 1 + 0 * w[0]; }
  auto positives(const auto& w) const { return w; }
};

vlbm::Setup<Advection> setup;
