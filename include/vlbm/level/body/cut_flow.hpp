// What the rest of the library knows of the flow at bodies. All else of it is compiled only where
// a program makes Bodies.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "vlbm/core/language/list.hpp"
#include "vlbm/core/numbers/exact_sum.hpp"
#include "vlbm/core/parallel/team.hpp"
#include "vlbm/geometry/cells/measure.hpp"
#include "vlbm/lattice/moments/link_factors.hpp"
#include "vlbm/level/level.hpp"
#include "vlbm/level/wall_face.hpp"

namespace vlbm::detail {

template <ConservationLaw Law>
struct Context;

/// This holds what has crossed the bodies' walls. Each body has four vectors of three numbers.
class Impulses {
 public:
  enum Part : int { pressure, viscous, pressure_moment, viscous_moment };
  static constexpr int per_body = 12;

  Impulses() = default;
  explicit Impulses(int bodies) : sums_(bodies * per_body) {}

  template <int N>
  void add(int body, Part part, const Point<N>& impulse) {
    sums_.resize(std::max<std::size_t>(sums_.size(), (body + 1) * per_body));
    for (int i = 0; i < N; ++i) {
      if (impulse[i] != 0) {
        sums_[body * per_body + 3 * part + i].add(impulse[i]);
      }
    }
  }

  /// `other` has no more bodies than this.
  Impulses& operator+=(const Impulses& other) {
    for (std::size_t i = 0; i < other.sums_.size(); ++i) {
      sums_[i] += other.sums_[i];
    }
    return *this;
  }

  /// This is collective.
  [[nodiscard]] std::vector<double> over_ranks(const Team& team) const {
    List<ExactSum> totals = sums_;
    team.sum(totals);
    std::vector<double> values(totals.size());
    std::transform(totals.begin(), totals.end(), values.begin(),
                   [](const ExactSum& total) { return total.value(); });
    return values;
  }

 private:
  List<ExactSum> sums_;
};

/// A face of a body, with the corners of its outline.
template <int D>
struct OutlinedFace {
  WallFace<D> face;
  int corner_count;
  std::array<Point<D>, D == 3 ? 12 : D> corners;
};

/// A step of the finest level calls advance after its sweeps, and store once a block has streamed.
template <ConservationLaw Law>
class CutFlow {
 public:
  CutFlow() = default;
  CutFlow(const CutFlow&) = delete;
  CutFlow& operator=(const CutFlow&) = delete;
  virtual ~CutFlow() = default;

  [[nodiscard]] virtual int count() const = 0;  ///< of bodies
  [[nodiscard]] virtual const std::vector<CutCell<Law::dimension>>& cells() const = 0;

  /// Gives the finest level of a new mesh its share of the work.
  virtual void connect(const Team& team, LevelData<Law>& level) const = 0;

  /// Finds the cut cells' new states, and supplies the faces of their neighbours. It is collective.
  virtual void advance(Context<Law>& context, const LevelData<Law>& level,
                       const LevelStep<Law>& step) = 0;
  virtual void store(const LevelData<Law>& level, int own) const = 0;

  /// Gives what enters a whole cell through a side of the domain, in place of `g`.
  [[nodiscard]] virtual State<Law> entering(
      const Context<Law>& context, const LevelData<Law>& level, int own, const Face& face,
      const Condition<Law>& condition, const State<Law>& g,
      const LinkFactors<Law::dimension, typename Law::Real>& factors) const = 0;

  /// Gives this rank's part of the faces, between steps. It is collective.
  virtual List<OutlinedFace<Law::dimension>> faces(Context<Law>& context,
                                                   const LevelData<Law>& level, double time) = 0;
};

}  // namespace vlbm::detail
