#include "support/run.hpp"

template void examples::run(const Case<vlbm::Euler<3>>& problem, const Options& options);
