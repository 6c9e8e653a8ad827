#include "support/run.hpp"

EXAMPLES_SOLVERS(, 3);
template void examples::run(const Case<vlbm::Euler<3>>& problem, const Options& options);
