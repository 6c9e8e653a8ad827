#include "support/run.hpp"

template class vlbm::Bodies<vlbm::Euler<2>>;
template class vlbm::Coordinates<vlbm::Euler<2>>;
