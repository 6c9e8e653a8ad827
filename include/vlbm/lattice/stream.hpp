// Streaming: f(x + link) = f*(x). The solver does the same without moving data: see
// schemes/bgk/link_fields.hpp.
#pragma once

#include <concepts>
#include <iterator>
#include <ranges>

#include "vlbm/core/error.hpp"
#include "vlbm/geometry/cells/box.hpp"
#include "vlbm/lattice/lattice.hpp"

namespace vlbm {

/// Streams, in place, the populations of a box of cells stored with x fastest. What comes from
/// outside the box is entering(cell, link); what leaves it is lost, so read that first.
template <int D, std::ranges::contiguous_range Cells, std::invocable<Index<D>, int> Entering>
void stream(const Box<D>& box, Cells& cells, const Entering& entering) {
  using Links = Lattice<D>;
  detail::require(std::ssize(cells) == box.size(),
                  "stream got {} cells for a box of {}: pass one set of populations for each cell",
                  std::ssize(cells), box.size());
  for (int link = 0; link < Links::links; ++link) {
    for_each_index(box, [&](Index<D> cell) {
      if (Links::sign(link) > 0) {  // go against the link, so that nothing is overwritten unread
        cell = box.lower + box.upper - Index<D>::filled(1) - cell;
      }
      const Index<D> from = cell - Links::step(link);
      cells[box.place(cell)][link] =
          box.contains(from) ? cells[box.place(from)][link] : entering(cell, link);
    });
  }
}

}  // namespace vlbm
