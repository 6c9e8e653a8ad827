// Fills the new leaves of a mesh that is nowhere more than one level from the old: merges what left
// the fine levels and splits what entered them.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <utility>

#include "vlbm/core/language/function_ref.hpp"
#include "vlbm/engine/regrid/parent_window.hpp"
#include "vlbm/engine/regrid/redistribute.hpp"

namespace vlbm::detail {

/// These are the parts of a regrid that need to know what the numbers mean. They run on several
/// threads, for boxes of cells.
template <int D, std::floating_point Real>
struct RegridRules {
  /// Puts into a parcel a record for each of a supply's parents, from its children.
  FunctionRef<void(const LevelBlocks<D, Real>&, const Supply<D>&, Cursor<Real>)> average;
  /// Writes a conversion's new leaves, from the parents' records.
  FunctionRef<void(const LevelBlocks<D, Real>&, const Conversion<D>&, const ParentWindow<D, Real>&)>
      convert;
};

/// Makes `mesh` from `old`, whose leaves stay as they are. This is collective.
template <int D, std::floating_point Real>
void convert_mesh(const Team& team, const Grid<D>& grid, const MeshData<D, Real>& old,
                  bool old_is_nested, Layout<D> layout, const RegridRules<D, Real>& rules,
                  std::array<Mailbox<Real>, 2>& mailboxes, MeshData<D, Real>& mesh) {
  Mailbox<Real>& mail = mailboxes[1];
  const int record_length = old.levels[0].record_length();
  RegridPlan<D> plan;
  const auto supplier = [&](int i) {
    return old.levels[plan.supplies[i].level].owner(plan.supplies[i].block);
  };
  team.together([&] {
    plan = plan_regrid(grid, old.layout, layout, old_is_nested, team.rank());
    mail.plan(team, plan.supplies.size(), [&](int i) {
      const auto parents = static_cast<std::size_t>(plan.supplies[i].parents.size());
      return Route{supplier(i), plan.supplies[i].to_rank, parents * record_length};
    });
  });

  team.for_each(plan.supplies.size(), [&](int i, int /*thread*/) {
    if (supplier(i) != team.rank()) {
      return;
    }
    const Supply<D>& supply = plan.supplies[i];
    const LevelBlocks<D, Real>& level = old.levels[supply.level];
    const int own = supply.block - level.first;
    Cursor<Real> parcel{mail.parcel(i)};
    if (supply.merged) {
      rules.average(level, supply, parcel);
    } else {
      for_each_index(supply.parents, [&](const Index<D>& cell) {
        parcel = level.read_record(own, level.offset(own, cell), parcel);
      });
    }
  });
  mail.exchange(team);
  redistribute(team, old, std::move(layout), mailboxes[0], mesh);

  team.for_each(plan.conversions.size(), [&](int i, int /*thread*/) {
    const Conversion<D>& conversion = plan.conversions[i];
    const LevelBlocks<D, Real>& level = mesh.levels[conversion.level()];
    if (level.owner(conversion.block) == team.rank()) {
      rules.convert(level, conversion, {grid, plan, conversion, mail, record_length});
    }
  });
  team.agree();
}

}  // namespace vlbm::detail
