#include "support/run.hpp"

EXAMPLES_SOLVERS(, 2);
template void examples::run(const Case<vlbm::Euler<2>>& problem, const Options& options);
