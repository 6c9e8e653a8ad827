// The solvers that most examples share. They are compiled once, in run_*.cpp.
#pragma once

#include "vlbm/physics/euler.hpp"
#include "vlbm/solver/solver.hpp"

// NOLINTBEGIN(bugprone-macro-parentheses): no argument is an expression
#define EXAMPLES_SOLVER(prefix, D, ratio)                       \
  prefix template class vlbm::Hierarchy<vlbm::Euler<D>, ratio>; \
  prefix template class vlbm::Level<vlbm::Euler<D>, ratio>;     \
  prefix template class vlbm::Solver<vlbm::Euler<D>, ratio>

/// The prefix is `extern`, or nothing.
#define EXAMPLES_SOLVERS(prefix, D)                       \
  prefix template class vlbm::Relaxation<vlbm::Euler<D>>; \
  EXAMPLES_SOLVER(prefix, D, 2);                          \
  EXAMPLES_SOLVER(prefix, D, 3);                          \
  EXAMPLES_SOLVER(prefix, D, 4)
// NOLINTEND(bugprone-macro-parentheses)

EXAMPLES_SOLVERS(extern, 1);
EXAMPLES_SOLVERS(extern, 2);
EXAMPLES_SOLVERS(extern, 3);
extern template class vlbm::Viscosity<vlbm::Euler<2>>;
extern template class vlbm::Bodies<vlbm::Euler<2>>;
extern template class vlbm::Coordinates<vlbm::Euler<2>>;
