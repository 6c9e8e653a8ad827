// expect: Pack<double>
#include "vlbm/physics/euler.hpp"

struct Air {
  double pressure(double /*density*/, double energy) const { return 0.4 * energy; }
  auto internal_energy(auto /*density*/, auto pressure) const { return pressure / 0.4; }
  auto sound_speed_squared(auto density, auto pressure) const { return 1.4 * pressure / density; }
};

vlbm::Euler<2, Air> law;
