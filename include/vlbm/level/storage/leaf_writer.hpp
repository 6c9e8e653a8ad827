// Gives leaves their records from outside a step.
#pragma once

#include "vlbm/level/context.hpp"
#include "vlbm/level/level.hpp"

namespace vlbm::detail {

/// It writes the sensor's probes to match.
template <ConservationLaw Law, CellStorage<Law> Fields>
struct LeafWriter {
  const Context<Law>* context;
  Fields cells;
  typename Law::Real* probes;

  LeafWriter(const Context<Law>& shared, const LevelData<Law>& level, int own, const Fields& fields)
      : context(&shared), cells(fields), probes(level.probes.blocks[own]) {}

  void write(int offset, const typename Fields::Record& record) const {
    cells.write(offset, record);
    if (context->kernel.probes > 0) {
      context->kernel.record(context->law, Fields::state(record), probes + offset, cells.spacing);
    }
  }
};

}  // namespace vlbm::detail
