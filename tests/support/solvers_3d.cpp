#include "support/solvers.hpp"

namespace vlbm {

template struct test::Compiled<Euler<3>>;
template class Relaxation<Euler<3>>;
template class Hierarchy<Euler<3>, 1>;
template class Level<Euler<3>, 1>;
template class Solver<Euler<3>, 1>;
template class Hierarchy<Euler<3>, 2>;
template class Level<Euler<3>, 2>;
template class Solver<Euler<3>, 2>;
template class Hierarchy<Euler<3>, 3>;
template class Level<Euler<3>, 3>;
template class Solver<Euler<3>, 3>;
template class Hierarchy<Euler<3>, 4>;
template class Level<Euler<3>, 4>;
template class Solver<Euler<3>, 4>;

}  // namespace vlbm
