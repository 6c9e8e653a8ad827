# Each dependency comes from the first of: a target that the parent project has made, a package on
# the system, a pinned release. These are macros so that what find_package sets reaches the caller.

include(FetchContent)

# Further arguments go to FetchContent_Declare.
macro(vlbm_fetch name repository tag)
  message(STATUS "vlbm: ${name} is not installed; fetching ${tag}")
  FetchContent_Declare(${name} GIT_REPOSITORY ${repository} GIT_TAG ${tag} GIT_SHALLOW ON ${ARGN})
  FetchContent_MakeAvailable(${name})
endmacro()

# Our warnings are not for other people's headers.
function(vlbm_mark_as_system target)
  set_property(TARGET ${target} PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
    $<TARGET_PROPERTY:${target},INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

macro(vlbm_require_eigen)
  # Eigen's package answers only to its own major version.
  foreach(vlbm_eigen_version 3.4 5)
    if(NOT TARGET Eigen3::Eigen)
      find_package(Eigen3 ${vlbm_eigen_version} QUIET NO_MODULE)
    endif()
  endforeach()
  if(NOT TARGET Eigen3::Eigen)
    # Eigen's own CMakeLists.txt changes the build type and adds hundreds of targets. Naming a
    # folder that has none fetches the headers alone.
    vlbm_fetch(eigen https://gitlab.com/libeigen/eigen.git 3.4.0 SOURCE_SUBDIR headers_only)
    add_library(Eigen3::Eigen INTERFACE IMPORTED GLOBAL)
    target_include_directories(Eigen3::Eigen INTERFACE ${eigen_SOURCE_DIR})
  endif()
endmacro()

macro(vlbm_require_fmt)
  if(NOT TARGET fmt::fmt)
    find_package(fmt 9 QUIET)
  endif()
  if(NOT TARGET fmt::fmt)
    set(FMT_INSTALL ${VLBM_INSTALL})
    vlbm_fetch(fmt https://github.com/fmtlib/fmt.git 12.1.0)
    set_target_properties(fmt PROPERTIES POSITION_INDEPENDENT_CODE ON) # for hosts that are shared libraries
    vlbm_mark_as_system(fmt)
  endif()
endmacro()

macro(vlbm_require_catch2)
  if(NOT TARGET Catch2::Catch2)
    find_package(Catch2 QUIET)
  endif()
  if(NOT TARGET Catch2::Catch2)
    vlbm_fetch(Catch2 https://github.com/catchorg/Catch2.git v2.13.10)
    vlbm_mark_as_system(Catch2)
  endif()
endmacro()

macro(vlbm_require_cli11)
  if(NOT TARGET CLI11::CLI11)
    find_package(CLI11 2 QUIET)
  endif()
  if(NOT TARGET CLI11::CLI11)
    vlbm_fetch(CLI11 https://github.com/CLIUtils/CLI11.git v2.4.2)
    vlbm_mark_as_system(CLI11)
  endif()
endmacro()

# A fetched libpng still needs the system's zlib.
macro(vlbm_require_png)
  if(NOT TARGET PNG::PNG)
    find_package(PNG QUIET)
  endif()
  if(NOT TARGET PNG::PNG)
    enable_language(C)
    set(PNG_SHARED OFF)
    set(PNG_FRAMEWORK OFF)
    set(PNG_TESTS OFF)
    set(PNG_TOOLS OFF)
    set(SKIP_INSTALL_ALL ON)
    vlbm_fetch(libpng https://github.com/pnggroup/libpng.git v1.6.50)
    vlbm_mark_as_system(png_static)
    add_library(PNG::PNG ALIAS png_static)
  endif()
endmacro()
