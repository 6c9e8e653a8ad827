#include "support/run.hpp"

template class vlbm::Relaxation<vlbm::Euler<2>>;
template void examples::run(const Case<vlbm::Euler<2>>& problem, const Options& options);
