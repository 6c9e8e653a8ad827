// Fills the new leaves of a mesh that is nowhere more than one level from the old: merges what left
// the fine levels and splits what entered them.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include "vlbm/amr/regrid/heights.hpp"
#include "vlbm/amr/regrid/redistribute.hpp"
#include "vlbm/lattice/parts.hpp"
#include "vlbm/level/storage/leaf_writer.hpp"

namespace vlbm::detail {

/// In radial geometry, a child's volume over the mean of its family's.
template <int Ratio, int D>
double relative_volume(const Radii& fine, const Index<D>& parent, const Index<D>& child) {
  const double first = fine.centre(Ratio * parent);
  return Ratio * fine.volume(first + child[D - 1]) / fine.volume(first + (Ratio - 1) / 2.0, Ratio);
}

template <int Ratio, ConservationLaw Law, CellStorage<Law> Fields, Restriction<Law> Merge>
void pack_supply(const Context<Law>& context, const LevelData<Law>& level, const Fields& cells,
                 const Supply<Law::dimension>& supply, const Merge& merge_children,
                 Cursor<typename Law::Real> parcel) {
  using Cell = Index<Law::dimension>;
  const Cell stride = level.layout->shape.stride;
  for_each_index(supply.parents, [&](const Cell& parent) {
    const int offset = level.layout->offset(supply.block, supply.merged ? Ratio * parent : parent);
    for (int part = 0; part < Fields::Record::size; ++part) {
      const auto child = [&](const Cell& at) {
        const State<Law> value = cells[part].read(offset + distance(stride, at));
        return level.radii && supply.merged
                   ? relative_volume<Ratio>(level.radii, parent, at) * value
                   : value;
      };
      State<Law> value = supply.merged ? merge_children(child) : child(Cell{});
      if constexpr (IsEuler<Law>) {
        if (context.gravity && supply.merged && part == 0) {
          value = with_work(
              context.law, value,
              potential_energy_of_split<Ratio>(context, level.number() - 1, parent, child));
        }
      }
      parcel.put(value);
    }
  });
}

/// Visits (offsets, record) for the children of a cell. BGK splits whole populations.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split>
void for_each_split(const Context<Law>& context, const ParentWindow<Law, LinkFields<Law>>& window,
                    int level, const Index<Law::dimension>& cell, const Split& split_parent,
                    double link_speed, const auto& visit) {
  const Law& law = context.law;
  const auto parent = window[cell];
  const auto slopes =
      window.slopes(law, context.grid, level, cell, [](const auto& f) { return f; });
  const auto children = split_parent(law, parent, slopes);
  for_each_index(cube<Law::dimension>(Ratio), [&](const Index<Law::dimension>& child) {
    visit(child, rescale(law, children(child), 1.0 / Ratio, link_speed));
  });
}

/// The limited collision splits the state. Its differences stand for a slope, which children share.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split>
void for_each_split(const Context<Law>& context, const ParentWindow<Law, MomentFields<Law>>& window,
                    int level, const Index<Law::dimension>& cell, const Split& split_parent,
                    double link_speed, const auto& visit) {
  using Fields = MomentFields<Law>;
  const Law& law = context.law;
  const auto parent = window[cell];
  const auto inherited = off_equilibrium<Fields>(law, parent, link_speed) / Ratio;
  const auto family = cube<Law::dimension>(Ratio);
  const Radii radii = context.measure(level + 1).radii;
  const auto slopes = [&] {
    if constexpr (IsEuler<Law>) {
      if (context.gravity) {
        return hydrostatic_slopes(context, window, level, cell);
      }
    }
    return window.slopes(law, context.grid, level, cell,
                         [](const auto& moments) { return moments[0]; });
  }();
  const auto profile = split_parent(law, parent[0], slopes);
  std::array<State<Law>, power(Ratio, Law::dimension)> children;
  for_each_index(family,
                 [&](const auto& child) { children[family.place(child)] = profile(child); });
  if constexpr (IsEuler<Law>) {
    if (radii) {
      recentre(law, parent[0], std::span<State<Law>>(children), [&](int i) {
        const auto row =
            along<Law::dimension>(Law::dimension - 1, i / power(Ratio, Law::dimension - 1));
        return relative_volume<Ratio>(radii, cell, row) / children.size();
      });
    }
    if (context.gravity) {
      const auto work =
          -potential_energy_of_split<Ratio>(context, level, cell, [&](const auto& child) {
            return (radii ? relative_volume<Ratio>(radii, cell, child) : 1) *
                   children[family.place(child)];
          });
      for (State<Law>& child : children) {
        child = with_work(law, child, work);
      }
    }
  }
  for_each_index(family, [&](const Index<Law::dimension>& child) {
    visit(child,
          Fields::in_equilibrium(law, children[family.place(child)], link_speed) + inherited);
  });
}

template <int Ratio, ConservationLaw Law, CellStorage<Law> Fields, Prolongation<Law> Split>
void convert(const Context<Law>& context, const LevelData<Law>& level, const Fields& cells,
             const Conversion<Law::dimension>& conversion, const ParentWindow<Law, Fields>& window,
             const Split& split_parent, double link_speed) {
  using Cell = Index<Law::dimension>;
  const LeafWriter writer(context, level, conversion.block - level.first, cells);
  for_each_index(conversion.parents, [&](const Cell& cell) {
    if (conversion.split) {
      for_each_split<Ratio>(
          context, window, conversion.parent_level, cell, split_parent, link_speed,
          [&](const Cell& child, const auto& record) {
            writer.write(level.layout->offset(conversion.block, Ratio * cell + child), record);
          });
    } else {
      const auto mean = window[cell];
      writer.write(level.layout->offset(conversion.block, cell),
                   mean + (Ratio - 1) * off_equilibrium<Fields>(context.law, mean, link_speed));
    }
  });
}

template <std::copy_constructible Split, std::copy_constructible Merge>
struct RegridRules {
  Split split;
  Merge merge;
  double link_speed;  ///< at which the populations arrived
};

/// Collective. Makes `mesh` from `old`, whose leaves stay as they are.
template <int Ratio, ConservationLaw Law, Prolongation<Law> Split, Restriction<Law> Merge>
void convert_mesh(LevelStack<Law>& stack, const MeshData<Law>& old, bool old_is_nested,
                  Layout<Law::dimension> layout, const RegridRules<Split, Merge>& rules,
                  MeshData<Law>& mesh) {
  const Context<Law>& context = stack.context;
  const Team& team = context.team;
  auto& mail = stack.regrid_mail;
  RegridPlan<Law::dimension> plan;
  const auto supplier = [&](int i) {
    return old.levels[plan.supplies[i].level].owner(plan.supplies[i].block);
  };
  team.together([&] {
    plan = plan_regrid(context.grid, old.layout, layout, old_is_nested, team.rank());
    mail.plan(team, plan.supplies.size(), [&](int i) {
      const auto parents = static_cast<std::size_t>(plan.supplies[i].parents.size());
      return Route{supplier(i), plan.supplies[i].to_rank, parents * old.record_length()};
    });
  });
  team.for_each(plan.supplies.size(), [&](int i, int /*thread*/) {
    if (supplier(i) == team.rank()) {
      const LevelData<Law>& level = old.levels[plan.supplies[i].level];
      with_cells(level, plan.supplies[i].block - level.first, [&](const auto& records) {
        pack_supply<Ratio>(context, level, records, plan.supplies[i], rules.merge,
                           {mail.parcel(i)});
      });
    }
  });
  mail.exchange(team);
  redistribute(team, old, std::move(layout), stack.spare_mail, mesh);
  team.for_each(plan.conversions.size(), [&](int i, int /*thread*/) {
    const auto& conversion = plan.conversions[i];
    const LevelData<Law>& level = mesh.levels[conversion.level()];
    if (level.owner(conversion.block) == team.rank()) {
      with_cells(level, conversion.block - level.first, [&]<Arrays Fields>(const Fields& records) {
        convert<Ratio>(context, level, records, conversion,
                       ParentWindow<Law, Fields>(plan, conversion, mail), rules.split,
                       rules.link_speed);
      });
    }
  });
  team.agree();
}

}  // namespace vlbm::detail
