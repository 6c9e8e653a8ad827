#include "support/solvers.hpp"

template class vlbm::Bodies<vlbm::Euler<2>>;
template class vlbm::Bodies<vlbm::Euler<3>>;
template class vlbm::Coordinates<vlbm::Euler<1>>;
template class vlbm::Coordinates<vlbm::Euler<2>>;
