#include "support/solvers.hpp"

namespace vlbm {

template struct test::Compiled<test::EulerWithScalars>;
template class Solver<test::EulerWithScalars, 2>;

}  // namespace vlbm
