// The same headers as in first_unit.cpp, in the other order.
#include <vlbm/vlbm.hpp>

#include <vlbm/core/mpi.hpp>
