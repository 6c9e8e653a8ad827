// What the engine moves between blocks and levels in a step.
#include <cmath>
#include <span>

#include "engine/toy.hpp"
#include "support/catch.hpp"

using namespace vlbm;

namespace {

template <int D>
using Ring = std::span<const detail::RingFace<D>>;

/// Takes one sub-cycled step, in which each cell sends a share of its value on every link. The
/// probe holds that share.
template <int D, int R>
void spread(test::Toy<D, R>& toy, int number, int substep) {
  using Links = detail::Directions<D>;
  auto& level = toy.level(number);
  const auto values = [&](int own) { return level.array(own, toy.value); };
  const auto sent = [&](int own) { return level.probes.blocks[own]; };
  const auto on_this_level = [&](const auto& visit) {
    toy.for_each_leaf([&](const auto& blocks, int own, const Index<D>& cell) {
      if (&blocks == &level) {
        visit(own, cell, level.offset(own, cell));
      }
    });
  };

  on_this_level([&](int own, const Index<D>& /*cell*/, int at) {
    sent(own)[at] = values(own)[at] / 8;
    values(own)[at] -= Links::links * sent(own)[at];
  });
  detail::share_ghosts(toy.team, level, level.probes, level.mail);
  on_this_level([&](int own, const Index<D>& cell, int at) {
    for (int link = 0; link < Links::links; ++link) {
      const Index<D> next = cell + Links::step(link);
      if (level.layout->leaves.contains(toy.grid.wrapped(number, next))) {
        values(own)[at] += sent(own)[level.offset(own, next)];
      }
    }
  });

  if (number > 0) {
    const auto& interface = toy.engine.mesh().interfaces[number - 1];
    detail::for_each_transfer(toy.team, interface.by_fine_block, [&](int own, int i) {
      double* held = interface.registers[i].substep(substep).next;
      for (const auto& face : interface.registers[i].faces) {
        for_each_fine_cell(face, level.layout->shape.stride, R,
                           [&](int at, const Index<2>& /*part*/) {
                             values(own)[at] += std::exchange(*held++, sent(own)[at]);
                           });
      }
    });
  }
  if (number + 1 == toy.engine.mesh().depth()) {
    return;
  }

  const Box<D> parts = detail::cube<D>(R);
  toy.engine.send_down(
      number,
      [&](int own, Ring<D> ring, auto parcel) {
        for (const auto& face : ring) {
          parcel.put(sent(own)[face.coarse]);
        }
      },
      [&](int /*own*/, const auto& held, auto parcel) {
        for (int face = 0; face < std::ssize(held.faces); ++face) {
          for_each_index(parts, [&, share = parcel.take()](const Index<D>& part) {
            held.at(face, part).put(share);
          });
        }
      });
  for (int finer = 0; finer < R; ++finer) {
    spread(toy, number + 1, finer);
  }
  toy.engine.send_up(
      number,
      [&](int /*own*/, const auto& held, auto parcel) {
        for (int face = 0; face < std::ssize(held.faces); ++face) {
          parcel.put(detail::cube_mean<D, R>(
              [&](const Index<D>& part) { return held.at(face, part).take(); }));
        }
      },
      [&](int own, Ring<D> ring, auto parcel) {
        for (const auto& face : ring) {
          values(own)[face.coarse] += parcel.take();
        }
      });
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("Ghost cells two deep hold their leaves, or the means of finer ones",
                       "[engine]", ((int D, int R), D, R), (1, 3), (2, 2), (2, 3), (3, 2)) {
  test::Random random(D + R);
  test::Toy<D, R> toy(10, 3);
  for (int trial = 0; trial < 3; ++trial) {
    toy.build(toy.random_mesh(random));
    const auto fields = toy.engine.scratch_fields(1);
    toy.for_each_leaf([&](const auto& level, int own, const Index<D>& cell) {
      fields[level.number()].blocks[own][level.offset(own, cell)] =
          toy.linear(level.number(), cell);
    });
    for (int number = 0; number < 3; ++number) {
      for (int own = 0; own < std::ssize(fields[number].blocks); ++own) {
        toy.engine.hide_coarser_ghosts(number, own, fields[number].blocks[own]);
      }
    }
    toy.engine.share_ghosts(fields);

    Vec<int, 3> seen{};  // in coarser leaves, in this level's, and in finer ones
    int wrong = 0;
    toy.for_each_leaf([&](const auto& level, int own, const Index<D>& cell) {
      const int number = level.number();
      for_each_index(detail::grown(detail::single(cell), 2), [&](const Index<D>& near) {
        const Index<D> inside = toy.grid.wrapped(number, near);
        const int kind = level.layout->leaves.contains(inside)    ? 1
                         : level.layout->covered.contains(inside) ? 2
                                                                  : 0;
        const double held = fields[number].blocks[own][level.offset(own, near)];
        ++seen[kind];
        wrong += (kind == 0 ? std::isnan(held) : std::abs(held - toy.linear(number, near)) < 1e-12)
                     ? 0
                     : 1;
      });
    });
    CHECK(wrong == 0);
    CHECK(seen[0] > 0);
    CHECK(seen[2] > 0);
  }
}

TEMPLATE_TEST_CASE_SIG("The flux register conserves, and leaves a field that does not stream alone",
                       "[engine]", ((int D, int R), D, R), (1, 3), (2, 2), (2, 3), (3, 2)) {
  test::Random random(D * R);
  test::Toy<D, R> toy(10, 3);
  toy.build(toy.random_mesh(random));
  toy.fill(random);
  const auto before = toy.records();
  const double total = toy.total(toy.value);
  spread(toy, 0, 0);
  CHECK(toy.records() != before);
  CHECK(toy.total(toy.value) == Approx(total).epsilon(1e-13));

  // Only if every face is supplied exactly once does a uniform field stay.
  toy.for_each_leaf([&](const auto& level, int own, const Index<D>& cell) {
    toy.at(level, own, cell, toy.value) = 1;
  });
  spread(toy, 0, 0);
  int changed = 0;
  toy.for_each_leaf([&](const auto& level, int own, const Index<D>& cell) {
    changed += toy.at(level, own, cell, toy.value) == 1 ? 0 : 1;
    changed += toy.at(level, own, cell, toy.label) == toy.linear(level.number(), cell) ? 0 : 1;
  });
  CHECK(changed == 0);
}

TEST_CASE("A backup takes all levels to before a step", "[engine]") {
  test::Random random(1);
  test::Toy<2, 2> toy(10, 3);
  toy.build(toy.random_mesh(random));
  toy.fill(random);
  const auto before = toy.records();
  const auto backup = toy.engine.backup();
  spread(toy, 0, 0);
  toy.level(1).phase = 1;
  REQUIRE(toy.engine.mesh().interfaces[0].stepped);
  toy.engine.restore(backup);
  CHECK(toy.records() == before);
  CHECK(toy.level(1).phase == 0);
  CHECK_FALSE(toy.engine.mesh().interfaces[0].stepped);
}
