#include "support/run.hpp"

template class vlbm::Relaxation<vlbm::Euler<3>>;
template void examples::run(const Case<vlbm::Euler<3>>& problem, const Options& options);
