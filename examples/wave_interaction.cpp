// Two 1-D flows in which waves run into each other: the blast waves of Woodward and Colella, and
// the shock in a wavy gas of Shu and Osher.
#include <cmath>
#include <string>

#include "support/run.hpp"
#include "vlbm/vlbm.hpp"

namespace {

using Law = vlbm::Euler<1>;

vlbm::Setup<Law> blast_waves(int cells) {
  const auto initial = [](vlbm::Point<1> x) {
    return vlbm::Primitive<1>{1, {0}, x[0] < 0.1 ? 1000 : (x[0] < 0.9 ? 0.01 : 100)};
  };
  return {.domain = {{0}, {1}, {cells}},
          .boundaries = vlbm::Wall{},
          .initial = initial,
          .refinement = {.regions = {{examples::finest_level, {0.5}, {0.9}}}}};
}

vlbm::Setup<Law> shu_osher(int cells) {
  const auto initial = [](vlbm::Point<1> x) {
    return x[0] < -4 ? vlbm::Primitive<1>{3.857143, {2.629369}, 10.33333}
                     : vlbm::Primitive<1>{1 + 0.2 * std::sin(5 * x[0]), {0}, 1};
  };
  return {.domain = {{-5}, {5}, {cells}},
          .initial = initial,
          .refinement = {.regions = {{examples::finest_level, {-3}, {3}}}}};
}

void wave_interaction(examples::CommandLine& command_line) {
  std::string name = "blast";
  command_line.add("--case", name, {"blast", "shu_osher"}, "shu_osher ends at t = 1.8");
  examples::Options options = command_line.parse({.cells = 800, .end = 0.038});
  if (name == "shu_osher" && !command_line.given("--end")) {
    options.end = 1.8;
  }
  examples::run<Law>(
      {.setup = name == "blast" ? blast_waves(options.cells) : shu_osher(options.cells)}, options);
}

}  // namespace

int main(int argc, char** argv) {
  return examples::run_program(argc, argv, "Interacting waves in 1-D", wave_interaction);
}
