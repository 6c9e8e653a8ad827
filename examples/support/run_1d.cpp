#include "support/run.hpp"

template void examples::run(const Case<vlbm::Euler<1>>& problem, const Options& options);
