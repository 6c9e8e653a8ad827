# Each <name>.cpp here becomes the program benchmarks/<name>, built by the target benchmark_<name>.
# They may use the examples' headers and support library.

add_library(vlbm_benchmark_options INTERFACE)
target_include_directories(vlbm_benchmark_options INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(vlbm_benchmark_options INTERFACE vlbm_example_solvers)

vlbm_add_programs(benchmark vlbm_benchmark_options vlbm_example_headers)
# It is built again for other processors, and then need not wait for all the solvers.
set_property(TARGET benchmark_blasts PROPERTY LINK_LIBRARIES
  vlbm_example_run_2d vlbm_example_run_3d)

file(GLOB_RECURSE all_sources CONFIGURE_DEPENDS *.cpp)
vlbm_add_tidy_bundle(benchmarks vlbm_benchmark_options ${all_sources})
