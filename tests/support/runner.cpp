#define CATCH_CONFIG_RUNNER
#include "catch.hpp"

int vlbm::test::run_tests(int argc, const char* const* argv) {
  return Catch::Session().run(argc, argv);
}
