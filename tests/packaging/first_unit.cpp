// With second_unit.cpp: the link fails if a header defines anything that is not inline.
#include <vlbm/core/mpi.hpp>
#include <vlbm/vlbm.hpp>

int main() { return 0; }
