#include "support/solvers.hpp"

template class vlbm::Viscosity<vlbm::Euler<2>>;
template class vlbm::Potential<vlbm::Euler<2>>;
