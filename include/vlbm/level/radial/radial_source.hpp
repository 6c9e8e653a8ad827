// Radial geometry on the links. With a the area of a face over the cell's volume,
//   dW = sum over links of a (g_in - g_out) + (a_outer - a_inner) (p - hoop stress) e_r / c.
// The sweep streams as if each a were 1, and this adds the rest.
#pragma once

#include "vlbm/lattice/moments/admissible.hpp"
#include "vlbm/level/moments/edge_faces.hpp"
#include "vlbm/level/moments/settings.hpp"
#include "vlbm/level/source/pack_totals.hpp"

namespace vlbm::detail {

/// Gives what stands for the fastest wave in the choice of a step. Near the centre a cell has more
/// area for its volume, and so empties sooner.
template <GasDynamics Law, Number T>
VLBM_INLINE T radial_cfl_speed(const Law& law, const State<Law, T>& w, const Vec<T, 2>& excess,
                               T diffusion_speed) {
  const auto u = law.velocity(w);
  const T sound = law.sound_speed(w);
  const T outward = u[Law::dimension - 1];
  const T crowding = 0.5 * (excess[0] + excess[1]);
  const T spread = excess[1] - excess[0];
  T sum = crowding * (abs(outward) + sound) + 0.75 * spread * max(outward, T(0));
  VLBM_UNROLL
  for (int axis = 0; axis < Law::dimension; ++axis) {
    sum += abs(u[axis]) + sound;
  }
  return sum / Law::dimension + (1 + crowding + 0.25 * spread * spread) * diffusion_speed;
}

template <GasDynamics Law>
double measure_radial_speed(const Law& law, const EdgeFaces<Law>& block, const BlockPlan& plan) {
  using T = PackOf<Law>;
  T fastest = 0;
  for (const Strip& strip : plan.leaves) {
    const auto excess = block.radii.excess_areas(block.radius(strip.offset));
    fastest =
        max(fastest, select(used_lanes<typename Law::Real>(strip),
                            radial_cfl_speed(law, read(block.cells[0], strip), excess, T(0)), 0));
  }
  return largest_lane(fastest);
}

/// This is what pushes on a cell's curved sides half a step on.
template <Number T>
struct HoopPressure {
  T mean;  ///< less the viscous stress
  T half_slope;
};

/// Its two passes are never inlined, so that inner packs and edge packs get the same bits.
template <GasDynamics Law>
class RadialSource {
  using T = PackOf<Law>;
  using Real = typename Law::Real;
  static constexpr int radial = Law::energy - 1;
  static constexpr int inward = 2 * Law::dimension - 2;
  static constexpr int outward = inward + 1;

 public:
  RadialSource(const Law& law, const EdgeFaces<Law>& block, double link_speed,
               const SourceAccount<Law>& account)
      : law_(law),
        block_(block),
        half_slowness_(0.5 / link_speed),
        account_(account),
        gains_(*account.totals) {}

  /// After a collision, this limits what is `sent` so that the rest stays admissible, and keeps
  /// what the cell gains apart from what arrives. It gives the radial_cfl_speed.
  [[gnu::noinline]] T send(WholePack at, unsigned used, const State<Law, T> w,
                           const LinkWeights<Law, T> weights, const HoopPressure<T> hoop,
                           T diffusion_speed, PackedStates<Law> sent, PackedStates<Law> kept) {
    const auto excess = block_.radii.excess_areas(block_.radius(at.offset));
    limit(w, weights, excess, sent);
    State<Law, T> push{};
    push[radial] =
        2 * half_slowness_ *
        (excess[1] * (hoop.mean + hoop.half_slope) - excess[0] * (hoop.mean - hoop.half_slope));
    kept.set(0, push - (excess[0] * sent.get(inward) + excess[1] * sent.get(outward)));
    book(at, mask_of<Real>(used), push);
    return largest_of(used, radial_cfl_speed(law_, w, excess, diffusion_speed));
  }

  /// Adds the radial terms to a pack that has just taken in what arrived.
  [[gnu::noinline]] void receive(WholePack at, unsigned used, const Populations<Law, T>& arrived,
                                 PackedStates<Law> kept) {
    const auto excess = block_.radii.excess_areas(block_.radius(at.offset));
    State<Law, T> w = block_.cells[0].read(at) +
                      (kept.get(0) + (excess[0] * arrived[outward] + excess[1] * arrived[inward]));
    // The limiter vouches for half of the push. Radial momentum is not conserved, and may give way.
    if (const auto lost = mask_of<Real>(used) && !is_positive(law_, w); any(lost)) [[unlikely]] {
      State<Law, T> motion{};
      motion[radial] = w[radial];
      motion *= select(lost, admissible_factor(law_, w - motion, motion, least_share) - 1, 0);
      w += motion;
      book(at, lost, motion);
    }
    block_.cells[0].write(at, w);
  }

  void finish() const { gains_.finish(); }

 private:
  VLBM_INLINE static T largest_of(unsigned used, T speed) {
    return select(mask_of<Real>(used), speed, 0);
  }

  VLBM_INLINE void book(WholePack at, Mask<Real> lanes, const State<Law, T>& gain) {
    gains_.add(select(lanes, account_.volumes(at) * gain, State<Law, T>{}));
  }

  /// The sweep has limited the populations for areas of 1.
  VLBM_INLINE void limit(const State<Law, T>& w, LinkWeights<Law, T> weights,
                         const Vec<T, 2>& excess, PackedStates<Law> sent) const {
    const auto weighed = [&](const auto& on_links) {
      return sum_over_links(on_links) +
             (excess[0] * on_links[inward] + excess[1] * on_links[outward]);
    };
    // A faster neighbour, or a wave that has outrun the step, can ask for more than the cell holds.
    constexpr double most_sent = 1 - 0.1 * least_share;
    if (const T asked = weighed(weights); any(asked > most_sent)) [[unlikely]] {
      const T share = min(most_sent / asked, T(1));
      for (int link = 0; link < block_.links; ++link) {
        weights[link] *= share;
        sent.set(link, share * sent.get(link));
      }
    }
    Populations<Law, T> change;
    VLBM_UNROLL
    for (int link = 0; link < block_.links; ++link) {
      assign(change[link],
             stiffened(law_, sent.get(link), link, half_slowness_) - weights[link] * w);
    }
    State<Law, T> to_rest = -weighed(change);
    to_rest[radial] +=
        (excess[1] - excess[0]) * half_slowness_ * (law_.pressure(w) + T(stiffness_of(law_)));
    const T factor = admissible_factor(law_, w, to_rest / (1 - weighed(weights)), least_share);
    if (any(factor < 1)) [[unlikely]] {
      for (int link = 0; link < block_.links; ++link) {
        sent.set(link,
                 select(factor < 1, sent.get(link) + (factor - 1) * change[link], sent.get(link)));
      }
    }
    for (int k = Law::scalar; k < Law::components; ++k) {
      const T fraction = w[k] / w[Law::density];
      LinkWeights<Law, T> mass;
      LinkWeights<Law, T> surplus;
      for (int link = 0; link < block_.links; ++link) {
        mass[link] = sent.get(link)[Law::density];
        surplus[link] = sent.get(link)[k] - fraction * mass[link];
      }
      const T cut =
          1 - bounded_factor(fraction, w[Law::density] - weighed(mass), -weighed(surplus));
      for (int link = 0; link < block_.links; ++link) {
        State<Law, T> g = sent.get(link);
        g[k] -= cut * surplus[link];
        sent.set(link, g);
      }
    }
  }

  const Law& law_;
  EdgeFaces<Law> block_;
  T half_slowness_;
  SourceAccount<Law> account_;
  PackTotals<Law> gains_;
};

}  // namespace vlbm::detail
