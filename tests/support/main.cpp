#include "catch.hpp"

int main(int argc, char** argv) { return vlbm::test::run_tests(argc, argv); }
