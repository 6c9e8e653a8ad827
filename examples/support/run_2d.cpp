#include "support/run.hpp"

namespace examples {

template void run(const Case<vlbm::Euler<2>>& problem, const Options& options);

}  // namespace examples
