#include "support/solvers.hpp"

template vlbm::detail::TransportKernel<vlbm::Euler<2>> vlbm::detail::transport_kernel();
