#include "support/solvers.hpp"

namespace vlbm {

template struct test::Compiled<test::EulerWithScalars>;
template class Relaxation<test::EulerWithScalars>;
template class Hierarchy<test::EulerWithScalars, 2>;
template class Level<test::EulerWithScalars, 2>;
template class Solver<test::EulerWithScalars, 2>;

}  // namespace vlbm
