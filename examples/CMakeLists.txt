# Each <name>.cpp here becomes the program examples/<name>, built by the target example_<name>.

vlbm_require_cli11()
vlbm_require_png()

add_library(vlbm_example_options INTERFACE)
target_include_directories(vlbm_example_options INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(vlbm_example_options INTERFACE vlbm_program_options CLI11::CLI11 PNG::PNG)
if(TARGET vlbm::mpi)
  target_compile_definitions(vlbm_example_options INTERFACE VLBM_EXAMPLES_MPI)
  target_link_libraries(vlbm_example_options INTERFACE vlbm::mpi)
endif()

# Each run_<kind>.cpp is a library of its own, so that the demo need wait for only one. They come
# first, since they take longest.
add_library(vlbm_example_solvers INTERFACE)
vlbm_glob(solver_sources support/run_*.cpp)
foreach(source IN LISTS solver_sources)
  cmake_path(GET source STEM name)
  vlbm_add_support_library(vlbm_example_${name} vlbm_example_support ${source})
  target_link_libraries(vlbm_example_solvers INTERFACE vlbm_example_${name})
endforeach()

vlbm_glob(support_sources support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/run_[^/]*$")
vlbm_add_support_library(vlbm_example_support vlbm_example_options ${support_sources})

if(VLBM_BUILD_EXAMPLES)
  vlbm_add_programs(example vlbm_example_solvers)
  set_property(TARGET example_double_mach PROPERTY LINK_LIBRARIES vlbm_example_run_2d)

  # Parsing is most of the time for a program that uses those solvers.
  vlbm_add_precompiled_header(vlbm_example_headers vlbm_example_options
    support/run.hpp <vlbm/vlbm.hpp>)
  get_directory_property(programs BUILDSYSTEM_TARGETS)
  list(FILTER programs INCLUDE REGEX "^example_")
  list(REMOVE_ITEM programs example_double_mach)
  foreach(program IN LISTS programs)
    target_precompile_headers(${program} REUSE_FROM vlbm_example_headers)
  endforeach()
endif()

vlbm_glob(all_sources *.cpp support/*.cpp)
vlbm_add_tidy_bundle(examples vlbm_example_options ${all_sources})
