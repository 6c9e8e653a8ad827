// Sod's tube on two sub-cycled levels, composed from the operators alone, without the solver.
// Coarse cells lie on the left and fine ones on the right; the last coarse cell is the ring cell.
#include <optional>
#include <vector>
#include <vlbm/vlbm.hpp>

using namespace vlbm;
using Law = Euler<1>;
using Cells = std::vector<Populations<Law>>;

constexpr int ratio = 2;
constexpr int cells = 200;        // coarse ones that would fill [-0.5, 0.5]
constexpr double link_speed = 3;  // above every wave speed that will arise
constexpr double beta = 0.9;
constexpr int leftward = Lattice<1>::link(0, -1);
constexpr int rightward = Lattice<1>::link(0, +1);

struct TwoLevels {
  Law law;
  Cells coarse = Cells(cells / 2, equilibrium(law, law.conserved({1, {0}, 1}), link_speed));
  Cells fine =
      Cells(ratio * cells / 2, equilibrium(law, law.conserved({0.125, {0}, 0.1}), link_speed));
  std::optional<State<Law>> sent_before{};  // by the ring cell, a coarse step ago

  void step() {
    collide_all(coarse);
    const State<Law> sent = coarse.back()[rightward];
    const auto entering = reconstruct<ratio>(law, sent, sent_before.value_or(sent));
    sent_before = sent;
    Reflux<Law, ratio> returning;
    for (int substep = 0; substep < ratio; ++substep) {
      collide_all(fine);
      returning.add([&](Index<0> /*along the face*/) { return fine.front()[leftward]; });
      stream_all(fine, entering({substep}), fine.end()[-2][leftward]);  // outflow on the right
    }
    stream_all(coarse, coarse[1][rightward], returning.mean());  // and on the left
  }

  void refine(int count) {
    Cells parents = coarse;
    parents.push_back(first_parent());  // the ring cell's slope needs a right neighbour
    for (int done = 0; done < count; ++done) {
      const auto* parent = &parents[coarse.size() - 1];
      const auto children =
          split<ratio>(law, *parent, {{minmod_slope(parent[-1], parent[0], parent[1])}});
      for (int child = ratio - 1; child >= 0; --child) {
        fine.insert(fine.begin(), rescale(law, children({child}), 1.0 / ratio, link_speed));
      }
      coarse.pop_back();
    }
    sent_before.reset();
  }

  void coarsen(int count) {
    for (int done = 0; done < count; ++done) {
      coarse.push_back(rescale(law, first_parent(), ratio, link_speed));
      fine.erase(fine.begin(), fine.begin() + ratio);
    }
    sent_before.reset();
  }

  [[nodiscard]] Populations<Law> first_parent() const {
    return merge<1, ratio>([&](Index<1> child) { return fine[child[0]]; });
  }

  void collide_all(Cells& level) const {
    for (Populations<Law>& f : level) {
      f = collide(law, f, beta, link_speed);
    }
  }

  static void stream_all(Cells& level, State<Law> from_left, State<Law> from_right) {
    stream(Box<1>{{0}, {static_cast<int>(level.size())}}, level,
           [&](Index<1> /*cell*/, int link) { return link == rightward ? from_left : from_right; });
  }
};

int main() {
  TwoLevels tube;
  for (int step = 1; step <= 120; ++step) {  // to t = 0.2
    tube.step();
    if (step == 40) {
      tube.refine(10);  // into the fan
    } else if (step == 80) {
      tube.coarsen(25);  // up to the contact
    }
  }
  fmt::print("x,density\n");
  double edge = -0.5;
  for (const Cells* level : {&tube.coarse, &tube.fine}) {
    const double width = 1.0 / (level == &tube.fine ? ratio * cells : cells);
    for (const Populations<Law>& f : *level) {
      fmt::print("{},{}\n", edge + width / 2, state_of(f)[Law::density]);
      edge += width;
    }
  }
  return 0;
}
