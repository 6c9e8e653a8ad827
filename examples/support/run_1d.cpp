#include "support/run.hpp"

EXAMPLES_SOLVERS(, 1);
template void examples::run(const Case<vlbm::Euler<1>>& problem, const Options& options);
