cmake_minimum_required(VERSION 3.22...3.31)

file(STRINGS include/vlbm/version.hpp version_macros REGEX "^#define VLBM_VERSION_")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_macros}")
list(JOIN version_parts . version)

project(vlbm
  VERSION ${version}
  DESCRIPTION "The vectorial lattice Boltzmann method with conservative adaptive refinement"
  LANGUAGES CXX)

option(VLBM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(VLBM_BUILD_EXAMPLES "Build the example programs" ${PROJECT_IS_TOP_LEVEL})
option(VLBM_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(VLBM_INSTALL "Install the headers and the CMake package" ${PROJECT_IS_TOP_LEVEL})
option(VLBM_USE_OPENMP "Run on threads if OpenMP is found" ON)
option(VLBM_USE_MPI "Provide vlbm::mpi if MPI is found" ON)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/top_level.cmake)
endif()
include(cmake/dependencies.cmake)

vlbm_require_eigen()
vlbm_require_fmt()

# Dependencies are linked for the build tree only. The installed package finds them anew, on the
# machine that uses it.
add_library(vlbm INTERFACE)
add_library(vlbm::vlbm ALIAS vlbm)
target_compile_features(vlbm INTERFACE cxx_std_20)
target_include_directories(vlbm INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(vlbm INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:fmt::fmt>)

if(VLBM_USE_OPENMP)
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(TARGET OpenMP::OpenMP_CXX)
    target_link_libraries(vlbm INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
  else()
    message(STATUS "vlbm: OpenMP was not found, so the solver runs on one thread")
  endif()
endif()

if(VLBM_USE_MPI)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    add_library(vlbm_mpi INTERFACE)
    add_library(vlbm::mpi ALIAS vlbm_mpi)
    target_link_libraries(vlbm_mpi INTERFACE vlbm::vlbm MPI::MPI_CXX)
  else()
    message(STATUS "vlbm: MPI was not found, so there is no target vlbm::mpi")
  endif()
endif()

include(cmake/compiled.cmake)

if(VLBM_INSTALL)
  include(cmake/install.cmake)
endif()

if(VLBM_BUILD_EXAMPLES OR VLBM_BUILD_BENCHMARKS OR VLBM_BUILD_TESTS)
  include(cmake/programs.cmake)
endif()
# The benchmarks use the examples' support library.
if(VLBM_BUILD_EXAMPLES OR VLBM_BUILD_BENCHMARKS)
  add_subdirectory(examples)
endif()
if(VLBM_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
if(VLBM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
