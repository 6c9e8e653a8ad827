# A user's project. .ci/embedding.py copies it out of the checkout, adds the README's program twice,
# and configures it with each WAY of embedding the library in LIBRARY_DIR.
cmake_minimum_required(VERSION 3.22)
project(host LANGUAGES CXX)

# Marked, so that the flags tell whether vlbm used these targets; and not to be found a second time.
if(OWN_DEPENDENCIES)
  find_package(Eigen3 REQUIRED NO_MODULE)
  find_package(fmt REQUIRED)
  target_compile_definitions(Eigen3::Eigen INTERFACE HOST_EIGEN)
  target_compile_definitions(fmt::fmt INTERFACE HOST_FMT)
  set(CMAKE_DISABLE_FIND_PACKAGE_Eigen3 ON)
  set(CMAKE_DISABLE_FIND_PACKAGE_fmt ON)
endif()

if(WAY STREQUAL "find_package")
  find_package(vlbm 0.1 REQUIRED COMPONENTS mpi)
elseif(WAY STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(vlbm GIT_REPOSITORY file://${LIBRARY_DIR} GIT_TAG main)
  FetchContent_MakeAvailable(vlbm)
elseif(WAY STREQUAL "add_subdirectory")
  add_subdirectory(${LIBRARY_DIR} vlbm)
else()
  message(FATAL_ERROR "WAY must be find_package, FetchContent or add_subdirectory, not '${WAY}'")
endif()

foreach(setting CMAKE_BUILD_TYPE VLBM_BUILD_TESTS VLBM_BUILD_EXAMPLES VLBM_BUILD_BENCHMARKS)
  if(${setting})
    message(FATAL_ERROR "Embedding vlbm set ${setting} to ${${setting}}")
  endif()
endforeach()

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE vlbm::vlbm)

add_executable(compiled_program compiled_program.cpp)
target_link_libraries(compiled_program PRIVATE vlbm::compiled)

add_executable(two_units first_unit.cpp second_unit.cpp)
target_link_libraries(two_units PRIVATE vlbm::mpi)

add_executable(bystander bystander.cpp)
