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

vlbm_glob(support_sources support/*.cpp)
vlbm_add_support_library(vlbm_example_support vlbm_example_options ${support_sources})

if(VLBM_BUILD_EXAMPLES)
  vlbm_add_programs(example vlbm_example_support)
endif()

vlbm_glob(all_sources *.cpp support/*.cpp)
vlbm_add_tidy_bundle(examples vlbm_example_options ${all_sources})
