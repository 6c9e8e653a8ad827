// Source terms, dW/dt + div Q = S(W, x, t), by Strang splitting: half a step of S before the sweep
// and half after it, each by the midpoint rule and with f - f_eq kept.
#pragma once

#include <concepts>
#include <functional>
#include <variant>

#include "vlbm/core/inner.hpp"
#include "vlbm/level/bad_state.hpp"
#include "vlbm/level/domain.hpp"
#include "vlbm/level/storage/block_view.hpp"
#include "vlbm/level/storage/cell_fields.hpp"
#include "vlbm/mesh/layout.hpp"

namespace vlbm {
namespace detail {

template <class Term, class Law, class T, class Coordinate = T>
concept GivesRate = requires(const Term term, const State<Law, T> w,
                             const Vec<Coordinate, Law::dimension> position, double time) {
  { term(w, position, time) } -> std::same_as<State<Law, T>>;
};

}  // namespace detail

/// A callable (state, position, time) that gives dW/dt: for packs, which is fastest, or for one
/// cell's State and Point.
template <class Term, class Law>
concept SourceTerm = std::copy_constructible<Term> && ConservationLaw<Law> &&
    (detail::GivesRate<Term, Law, detail::PackOf<Law>> ||
     detail::GivesRate<Term, Law, typename Law::Real, double>);

namespace detail {

template <ConservationLaw Law, SourceTerm<Law> Term, Number T>
VLBM_INLINE State<Law, T> rate(const Term& term, const State<Law, T>& w,
                               const Vec<T, Law::dimension>& position, double time) {
  if constexpr (GivesRate<Term, Law, T>) {
    return term(w, position, time);
  } else {
    State<Law, T> rates{};
    for (int lane = 0; lane < T::size; ++lane) {
      const State<Law> one = term(lane_of(w, lane), cast<double>(lane_of(position, lane)), time);
      for (int k = 0; k < Law::components; ++k) {
        rates[k].lanes[lane] = one[k];
      }
    }
    return rates;
  }
}

template <int D>
struct SourceInterval {
  Geometry<D> geometry;
  const LevelLayout<D>* layout;
  double start;
  double duration;
  double link_speed;
};

template <ConservationLaw Law, SourceTerm<Law> Term, CellStorage<Law> Fields>
[[gnu::flatten]] void apply_source(const Law law, const Term& term, const Fields cells,
                                   const BlockPlan& plan, int index,
                                   const SourceInterval<Law::dimension> interval) {
  using Real = typename Law::Real;
  using T = Pack<Real>;
  const T lane_numbers = simd::Register<Real>::lane_numbers();
  const double half = 0.5 * interval.duration;
  for (const Strip& strip : plan.leaves) {
    const Index<Law::dimension> first = interval.layout->cell_at(index, strip.offset);
    auto position = cast<T>(interval.geometry.centre(first));
    const T column = first[0] + 0.5;
    position[0] =
        interval.geometry.coordinate(0, column + select(used_lanes<Real>(strip), lane_numbers, 0));
    const auto record = read(cells, strip);
    const State<Law, T> w = Fields::state(record);
    const State<Law, T> midway = w + half * rate<Law>(term, w, position, interval.start);
    const State<Law, T> next =
        w + interval.duration * rate<Law>(term, midway, position, interval.start + half);
    const auto valid = is_valid_input(law, next);
    if (!all(valid)) [[unlikely]] {
      reject_lane(law, next, valid, strip.offset,
                  "the source term is wrong, or too stiff for the time step: its state");
    }
    write(cells, strip, with_state<Fields>(law, record, next, interval.link_speed));
  }
}

template <ConservationLaw Law>
using SourceKernel = std::function<void(const Law&, const CellFields<Law>&, const BlockPlan&,
                                        int block, const SourceInterval<Law::dimension>&)>;

}  // namespace detail

/// Made from a SourceTerm, or empty.
template <ConservationLaw Law>
class Source {
 public:
  Source() = default;

  template <detail::OtherThan<Source> Term>
  requires SourceTerm<Term, Law> Source(const Term& term)
      : inner_([term](const Law& law, const auto& records, const auto& plan, int index,
                      const auto& interval) {
          std::visit(
              [&](const auto& fields) {
                detail::apply_source(law, term, fields, plan, index, interval);
              },
              records);
        }) {}

  /// Without this, compilers would not say which requirement is missed.
  template <detail::OtherThan<Source> Term>
  requires(!SourceTerm<Term, Law>) Source(const Term& /*unfit*/) {
    static_assert(SourceTerm<Term, Law>, "term(w, position, time) must give a state");
  }

 private:
  friend detail::Inner;
  detail::SourceKernel<Law> inner_;
};

}  // namespace vlbm
