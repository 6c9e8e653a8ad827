#include "support/run.hpp"

template class vlbm::Viscosity<vlbm::Euler<2>>;
