#include "support/solvers.hpp"

namespace vlbm {

template struct test::Compiled<Euler<2>>;
template class Relaxation<Euler<2>>;
template class Hierarchy<Euler<2>, 1>;
template class Level<Euler<2>, 1>;
template class Solver<Euler<2>, 1>;
template class Hierarchy<Euler<2>, 2>;
template class Level<Euler<2>, 2>;
template class Solver<Euler<2>, 2>;
template class Hierarchy<Euler<2>, 3>;
template class Level<Euler<2>, 3>;
template class Solver<Euler<2>, 3>;
template class Hierarchy<Euler<2>, 4>;
template class Level<Euler<2>, 4>;
template class Solver<Euler<2>, 4>;

}  // namespace vlbm
