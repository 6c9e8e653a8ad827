// expect: gas.sound_speed_squared(density, pressure)
#include "vlbm/physics/euler.hpp"

struct Air {
  auto pressure(auto /*density*/, auto energy) const { return 0.4 * energy; }
  auto internal_energy(auto /*density*/, auto pressure) const { return pressure / 0.4; }
};

vlbm::Euler<2, Air> law;
