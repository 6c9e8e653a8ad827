#include <fcntl.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "io/files.hpp"
#include "io/runs.hpp"
#include "support/catch.hpp"

namespace {

using namespace vlbm;
using namespace vlbm::test;
using Catch::Matchers::ContainsSubstring;

/// Closes the stream after a last line, so that there is always one to read.
void run_with_progress(std::FILE* stream) {
  REQUIRE(stream != nullptr);
  Solver<Euler<1>> solver(drifting_blast<Euler<1>>(30, 2));
  solver.observe(Progress(0.05, stream));
  solver.advance_to(0.05);
  solver.step();
  std::fputs("end\n", stream);
  std::fclose(stream);
}

TEST_CASE("Progress on a terminal is one line, which ends with the run") {
  const int terminal = ::posix_openpt(O_RDWR | O_NOCTTY);
  REQUIRE((terminal >= 0 && ::grantpt(terminal) == 0 && ::unlockpt(terminal) == 0));
  run_with_progress(::fdopen(::open(::ptsname(terminal), O_WRONLY | O_NOCTTY), "w"));
  std::string shown;
  for (char letter = 0; !shown.ends_with("end") && ::read(terminal, &letter, 1) == 1;) {
    shown += letter;
  }
  ::close(terminal);
  const auto lines = split_at('\n', shown);
  REQUIRE(lines.size() == 2);
  CHECK(lines[0].starts_with("\rstep 1, time "));
  CHECK_THAT(lines[0], ContainsSubstring("time 0.05 of 0.05, ") &&
                           ContainsSubstring(" million updates/s, 0:00 left"));
  CHECK(lines[1] == "end");
}

TEST_CASE("Progress is quiet in a file") {
  const ScratchFolder folder;
  run_with_progress(std::fopen((folder / "log").c_str(), "w"));
  CHECK(contents(folder / "log") == "end\n");
}

TEST_CASE("Progress needs an end, and gives the time left as a clock does") {
  CHECK_THROWS_AS(Progress(NAN), Error);
  CHECK(detail::clock_text(59.6) == "1:00");
  CHECK(detail::clock_text(3723) == "1:02:03");
  CHECK(detail::clock_text(INFINITY) == "?");
}

}  // namespace
