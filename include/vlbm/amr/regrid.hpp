// Takes a hierarchy to a new mesh: merges what left the fine levels and splits what entered them.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "vlbm/amr/hierarchy.hpp"
#include "vlbm/amr/level_ghosts.hpp"
#include "vlbm/amr/merge.hpp"
#include "vlbm/amr/rehouse.hpp"
#include "vlbm/amr/split.hpp"
#include "vlbm/mesh/regrid_plan.hpp"

namespace vlbm::detail {

/// Gives a leaf its populations, and the sensor's probes to match.
template <ConservationLaw Law>
struct LeafWriter {
  const Context<Law>* context;
  LinkFields<Law> arriving;
  typename Law::Real* probes;

  LeafWriter(const Context<Law>& shared, const Level<Law>& level, int own)
      : context(&shared), arriving(level.arriving(own)), probes(level.probes.blocks[own]) {}

  void write(int offset, const Populations<Law>& f) const {
    arriving.write(offset, f);
    context->kernel.record(context->law, state_of(f), probes + offset, arriving.spacing);
  }
};

template <int Ratio, ConservationLaw Law>
void pack_supply(const Level<Law>& level, const Supply<Law::dimension>& supply,
                 Cursor<typename Law::Real> parcel) {
  using Cell = Index<Law::dimension>;
  const LinkFields<Law> arriving = level.arriving(supply.block - level.first);
  const Cell stride = level.layout->shape.stride;
  for_each_index(supply.parents, [&](const Cell& parent) {
    const int offset = level.layout->offset(supply.block, supply.merged ? Ratio * parent : parent);
    for (int link = 0; link < arriving.links; ++link) {
      const auto child = [&](const Cell& at) {
        return arriving[link].read(offset + distance(stride, at));
      };
      parcel.put(supply.merged ? merge<Law::dimension, Ratio>(child) : child(Cell{}));
    }
  });
}

template <ConservationLaw Law>
Populations<Law> mirror_populations(const Law& law, Populations<Law> f, int axis) {
  using Links = Lattice<Law::dimension>;
  std::swap(f[Links::link(axis, -1)], f[Links::link(axis, 1)]);
  for (int link = 0; link < Links::links; ++link) {
    f[link] = law.mirror(f[link], axis);
  }
  return f;
}

/// The parents in a conversion's window, where they lie in the parcels; null where there is none.
template <ConservationLaw Law>
class ParentWindow {
 public:
  using Real = typename Law::Real;
  using Cell = Index<Law::dimension>;

  ParentWindow(const RegridPlan<Law::dimension>& plan, const Conversion<Law::dimension>& conversion,
               const Mailbox<Real>& mail)
      : box_(conversion.window()), parents_(box_.size()) {
    for (int i = conversion.first_supply; i < conversion.end_supply; ++i) {
      Real* next = mail.parcel(i);
      for_each_index(
          shifted(plan.supplies[i].parents, plan.supplies[i].shift), [&](const Cell& cell) {
            parents_[box_.place(cell)] = std::exchange(next, next + population_arrays<Law>);
          });
    }
  }

  [[nodiscard]] bool has(const Cell& cell) const { return parents_[box_.place(cell)] != nullptr; }

  Populations<Law> operator[](const Cell& cell) const {
    return Cursor<Real>{parents_[box_.place(cell)]}.template take<Populations<Law>>();
  }

 private:
  Box<Law::dimension> box_;
  std::vector<Real*> parents_;
};

template <ConservationLaw Law>
Vec<Populations<Law>, Law::dimension> split_slopes(const Context<Law>& context, int level,
                                                   const ParentWindow<Law>& window,
                                                   const Index<Law::dimension>& cell) {
  using Links = Lattice<Law::dimension>;
  const Populations<Law> parent = window[cell];
  Vec<Populations<Law>, Law::dimension> slopes;
  for (int axis = 0; axis < Law::dimension; ++axis) {
    const auto beside = [&](int sign) { return cell + along<Law::dimension>(axis, sign); };
    const auto kind = [&](int sign) {
      if (window.has(beside(sign))) {
        return Neighbour::leaf;
      }
      return context.grid.faces_wall(level, cell, Links::link(axis, sign)) ? Neighbour::mirror_image
                                                                           : Neighbour::none;
    };
    slopes[axis] = slope_between(
        parent, kind(-1), kind(1), [&](int sign) { return window[beside(sign)]; },
        [&] { return mirror_populations(context.law, parent, axis); });
  }
  return slopes;
}

template <int Ratio, ConservationLaw Law>
void convert(const Hierarchy<Law>& hierarchy, const Conversion<Law::dimension>& conversion,
             const ParentWindow<Law>& window, double link_speed) {
  using Cell = Index<Law::dimension>;
  const Context<Law>& context = hierarchy.context;
  const Level<Law>& level = hierarchy.levels[conversion.level()];
  const LeafWriter<Law> writer(context, level, conversion.block - level.first);
  for_each_index(conversion.parents, [&](const Cell& cell) {
    if (!conversion.split) {
      writer.write(level.layout->offset(conversion.block, cell),
                   rescale(context.law, window[cell], Ratio, link_speed));
      return;
    }
    const auto children = split<Ratio>(
        context.law, window[cell], split_slopes(context, conversion.parent_level, window, cell));
    for_each_index(cube<Law::dimension>(Ratio), [&](const Cell& child) {
      writer.write(level.layout->offset(conversion.block, Ratio * cell + child),
                   rescale(context.law, children(child), 1.0 / Ratio, link_speed));
    });
  });
}

/// Goes to a layout that is nowhere more than one level from the present one.
template <int Ratio, ConservationLaw Law>
void change_layout(Hierarchy<Law>& hierarchy, Layout<Law::dimension> next, bool is_nested,
                   double link_speed) {
  const Team& team = hierarchy.context.team;
  const auto plan =
      plan_regrid(hierarchy.context.grid, hierarchy.layout, next, is_nested, team.rank());
  auto& mail = hierarchy.regrid_mail;
  const auto supplier = [&](int i) {
    return hierarchy.levels[plan.supplies[i].level].owner(plan.supplies[i].block);
  };
  mail.plan(team, plan.supplies.size(), [&](int i) {
    return Route{
        supplier(i), plan.supplies[i].to_rank,
        static_cast<std::size_t>(plan.supplies[i].parents.size()) * population_arrays<Law>};
  });
  team.for_each(plan.supplies.size(), [&](int i, int /*thread*/) {
    if (supplier(i) == team.rank()) {
      pack_supply<Ratio>(hierarchy.levels[plan.supplies[i].level], plan.supplies[i],
                         {mail.parcel(i)});
    }
  });
  mail.exchange(team);
  rehouse(hierarchy, std::move(next));
  team.for_each(plan.conversions.size(), [&](int i, int /*thread*/) {
    const auto& conversion = plan.conversions[i];
    if (hierarchy.levels[conversion.level()].owner(conversion.block) == team.rank()) {
      convert<Ratio>(hierarchy, conversion, ParentWindow<Law>(plan, conversion, mail), link_speed);
    }
  });
}

/// Collective. `target` must be nested, and include the cells that obstacles keep refined.
template <int Ratio, ConservationLaw Law>
void regrid(Hierarchy<Law>& hierarchy, const Cover<Law::dimension>& target, double link_speed) {
  const auto before = hierarchy.cover();
  if (before == target) {
    return;
  }
  auto final_layout = lay_out(hierarchy, target);  // first, since it may be refused
  bool is_nested = true;
  for (auto next = one_level_towards(hierarchy.context.grid, before, target); next != target;
       next = one_level_towards(hierarchy.context.grid, next, target)) {
    change_layout<Ratio>(hierarchy, lay_out(hierarchy, next), std::exchange(is_nested, false),
                         link_speed);
  }
  change_layout<Ratio>(hierarchy, std::move(final_layout), is_nested, link_speed);
  connect(hierarchy, before);
  share_probes<Ratio>(hierarchy);
}

}  // namespace vlbm::detail
