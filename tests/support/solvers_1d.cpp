#include "support/solvers.hpp"

namespace vlbm {

template struct test::Compiled<Euler<1>>;
template class Relaxation<Euler<1>>;
template class Hierarchy<Euler<1>, 1>;
template class Level<Euler<1>, 1>;
template class Solver<Euler<1>, 1>;
template class Hierarchy<Euler<1>, 2>;
template class Level<Euler<1>, 2>;
template class Solver<Euler<1>, 2>;
template class Hierarchy<Euler<1>, 3>;
template class Level<Euler<1>, 3>;
template class Solver<Euler<1>, 3>;
template class Hierarchy<Euler<1>, 4>;
template class Level<Euler<1>, 4>;
template class Solver<Euler<1>, 4>;

}  // namespace vlbm
