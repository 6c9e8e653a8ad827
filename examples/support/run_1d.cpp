#include "support/run.hpp"

namespace examples {

template void run(const Case<vlbm::Euler<1>>& problem, const Options& options);

}  // namespace examples
