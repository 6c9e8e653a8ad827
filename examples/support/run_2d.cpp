#include "support/run.hpp"

template void examples::run(const Case<vlbm::Euler<2>>& problem, const Options& options);
