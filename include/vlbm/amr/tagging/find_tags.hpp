// Runs a tagger over a block.
#pragma once

#include <bit>
#include <functional>
#include <span>
#include <vector>

#include "vlbm/amr/tagging/criterion.hpp"
#include "vlbm/level/storage/block_view.hpp"
#include "vlbm/level/storage/cell_fields.hpp"
#include "vlbm/level/storage/field_stencil.hpp"

namespace vlbm::detail {

/// The strips of a block's leaves whose indicator is above a threshold.
struct TaggedStrips {
  double threshold;
  std::vector<Strip> strips;

  template <std::floating_point Real>
  VLBM_INLINE void note(Pack<Real> indicator, const Strip& strip) {
    unsigned tagged = bits_of(indicator > threshold && used_lanes<Real>(strip));
    for (int lane = 0; tagged != 0;) {
      const int gap = std::countr_zero(tagged);
      const int length = std::countr_one(tagged >> gap);
      add(strip.offset + lane + gap, length);
      lane += gap + length;
      tagged >>= gap + length;
    }
  }

 private:
  void add(int offset, int length) {
    if (!strips.empty() && strips.back().offset + strips.back().length == offset) {
      strips.back().length += length;
    } else {
      strips.push_back({offset, length});
    }
  }
};

template <ConservationLaw Law>
struct TaggingBlock {
  Field<typename Law::Real, Law::components> states;
  Index<Law::dimension> stride;
  const BlockPlan* plan;
  State<Law> flux_scale;
  Storage storage;
};

template <ConservationLaw Law, HasIndicator<Law> Policy>
[[gnu::flatten]] void find_tags(const Law law, const Policy tagger, const TaggingBlock<Law> block,
                                std::span<TaggedStrips> lists) {
  using Real = typename Law::Real;
  using Cells = FieldStencil<Field<Real, Law::components>, Law::dimension, Gaps::straight,
                             PositiveStates<Law>>;
  const auto flux_scale = cast<Pack<Real>>(block.flux_scale);
  for (const Strip& strip : block.plan->leaves) {
    block.states.prefetch(upcoming(block.plan->leaves, strip).offset +
                          2 * block.stride[Law::dimension - 1]);
    const auto value =
        indicator(tagger, law,
                  Cells{block.states, block.stride, strip.offset, used_lanes<Real>(strip), {&law}},
                  flux_scale);
    for (TaggedStrips& tags : lists) {
      tags.note(value, strip);
    }
  }
}

template <ConservationLaw Law>
struct TaggingKernel {
  double tolerance;
  int order;
  bool relative;
  bool takes_flux_scale;
  std::function<void(const Law&, const TaggingBlock<Law>&, std::span<TaggedStrips>)> find_tags;
  std::function<void(const Law&)> validate_reach{};
};

}  // namespace vlbm::detail
