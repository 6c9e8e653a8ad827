// The solvers and policies that most tests use, compiled once in solvers_*.cpp.
#pragma once

#include "support/leaves.hpp"
#include "vlbm/vlbm.hpp"

namespace vlbm::test {

using EulerWithScalars = Euler<2, IdealGas, double, 2>;

#ifdef _OPENMP
inline constexpr int several_threads = 3;
#else
inline constexpr int several_threads = 1;
#endif

/// Constructing a Setup, a Relaxation or a Tagging compiles a sweep or a tagger in that file. These
/// give the same without that cost, for the laws listed below.
template <FlowLaw Law>
struct Compiled {
  static Setup<Law> setup();
  static Relaxation<Law> relaxation(double beta);
  static Relaxation<Law> relaxation(const CurvatureSensor& sensor);
  static Relaxation<Law> relaxation(const FluxSensor& sensor);
  static Source<Law> gravity(const Point<Law::dimension>& acceleration);
  static Tagging<Law> tagger(const CurvatureTagger& tagger);
  static Tagging<Law> tagger(const FluxTagger& tagger);
};

template <FlowLaw Law>
Setup<Law> Compiled<Law>::setup() {
  return {};
}

template <FlowLaw Law>
Relaxation<Law> Compiled<Law>::relaxation(double beta) {
  return beta;
}

template <FlowLaw Law>
Relaxation<Law> Compiled<Law>::relaxation(const CurvatureSensor& sensor) {
  return sensor;
}

template <FlowLaw Law>
Relaxation<Law> Compiled<Law>::relaxation(const FluxSensor& sensor) {
  return sensor;
}

template <FlowLaw Law>
Source<Law> Compiled<Law>::gravity(const Point<Law::dimension>& acceleration) {
  return Gravity<Law::dimension>{acceleration};
}

template <FlowLaw Law>
Tagging<Law> Compiled<Law>::tagger(const CurvatureTagger& tagger) {
  return tagger;
}

template <FlowLaw Law>
Tagging<Law> Compiled<Law>::tagger(const FluxTagger& tagger) {
  return tagger;
}

extern template struct Compiled<Euler<1>>;
extern template struct Compiled<Euler<2>>;
extern template struct Compiled<Euler<3>>;
extern template struct Compiled<EulerWithScalars>;

/// The default set-up on the unit interval, square or cube, on one thread.
template <FlowLaw Law>
Setup<Law> unit_setup(int cells, int levels = 1) {
  Setup<Law> setup = Compiled<Law>::setup();
  setup.domain.cells = Index<Law::dimension>::filled(cells);
  setup.refinement.levels = levels;
  setup.threads = 1;
  return setup;
}

/// The same set-up with BGK and its curvature sensor, or as it is.
template <FlowLaw Law>
Setup<Law> with_bgk(Setup<Law> setup, bool wanted = true) {
  if (wanted) {
    setup.relaxation = Compiled<Law>::relaxation(CurvatureSensor{});
  }
  return setup;
}

}  // namespace vlbm::test

namespace vlbm {

extern template class Relaxation<Euler<1>>;
extern template class Relaxation<Euler<2>>;
extern template class Relaxation<Euler<3>>;
extern template class Relaxation<test::EulerWithScalars>;
extern template class Viscosity<Euler<2>>;
extern template class Potential<Euler<2>>;
extern template class Bodies<Euler<2>>;
extern template class Bodies<Euler<3>>;
extern template class Coordinates<Euler<1>>;
extern template class Coordinates<Euler<2>>;
extern template class Hierarchy<Euler<1>, 1>;
extern template class Level<Euler<1>, 1>;
extern template class Solver<Euler<1>, 1>;
extern template class Hierarchy<Euler<1>, 2>;
extern template class Level<Euler<1>, 2>;
extern template class Solver<Euler<1>, 2>;
extern template class Hierarchy<Euler<1>, 3>;
extern template class Level<Euler<1>, 3>;
extern template class Solver<Euler<1>, 3>;
extern template class Hierarchy<Euler<1>, 4>;
extern template class Level<Euler<1>, 4>;
extern template class Solver<Euler<1>, 4>;
extern template class Hierarchy<Euler<2>, 1>;
extern template class Level<Euler<2>, 1>;
extern template class Solver<Euler<2>, 1>;
extern template class Hierarchy<Euler<2>, 2>;
extern template class Level<Euler<2>, 2>;
extern template class Solver<Euler<2>, 2>;
extern template class Hierarchy<Euler<2>, 3>;
extern template class Level<Euler<2>, 3>;
extern template class Solver<Euler<2>, 3>;
extern template class Hierarchy<Euler<2>, 4>;
extern template class Level<Euler<2>, 4>;
extern template class Solver<Euler<2>, 4>;
extern template class Hierarchy<Euler<3>, 1>;
extern template class Level<Euler<3>, 1>;
extern template class Solver<Euler<3>, 1>;
extern template class Hierarchy<Euler<3>, 2>;
extern template class Level<Euler<3>, 2>;
extern template class Solver<Euler<3>, 2>;
extern template class Hierarchy<Euler<3>, 3>;
extern template class Level<Euler<3>, 3>;
extern template class Solver<Euler<3>, 3>;
extern template class Hierarchy<Euler<3>, 4>;
extern template class Level<Euler<3>, 4>;
extern template class Solver<Euler<3>, 4>;
extern template class Hierarchy<test::EulerWithScalars, 2>;
extern template class Level<test::EulerWithScalars, 2>;
extern template class Solver<test::EulerWithScalars, 2>;

}  // namespace vlbm
