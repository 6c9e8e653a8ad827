#include "support/run.hpp"

template class vlbm::Relaxation<vlbm::Euler<1>>;
template void examples::run(const Case<vlbm::Euler<1>>& problem, const Options& options);
