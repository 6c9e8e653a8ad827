# How our own tests, examples and benchmarks are compiled. None of this reaches vlbm::vlbm.

include(CheckCXXCompilerFlag)
include(${CMAKE_CURRENT_LIST_DIR}/bundle.cmake)

set(VLBM_ARCH native CACHE STRING "The -march of our own programs; empty for the compiler's default")
option(VLBM_WARNINGS_AS_ERRORS "Fail on any warning in our own programs" OFF)
option(VLBM_USE_COMPILED "Link our own programs to the parts of vlbm::compiled" ON)
option(VLBM_BUNDLE_SOURCES "Compile tests in bundles, and make the bundles that clang-tidy reads" ON)

add_library(vlbm_program_options INTERFACE)
target_link_libraries(vlbm_program_options INTERFACE vlbm::vlbm)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(vlbm_program_options INTERFACE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wno-psabi
    $<$<BOOL:${VLBM_WARNINGS_AS_ERRORS}>:-Werror>)
endif()
# These versions warn about their own AVX-512 intrinsics (GCC bug 105593).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.[12]\\.")
  target_compile_options(vlbm_program_options INTERFACE -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

if(VLBM_ARCH)
  string(MAKE_C_IDENTIFIER "VLBM_HAS_ARCH_${VLBM_ARCH}" has_arch)
  check_cxx_compiler_flag(-march=${VLBM_ARCH} ${has_arch})
  if(${has_arch})
    target_compile_options(vlbm_program_options INTERFACE -march=${VLBM_ARCH})
  else()
    message(WARNING "The compiler refuses -march=${VLBM_ARCH}; building for its default instead")
  endif()
endif()

# The compiled parts get those options too. Our programs link the parts alone, since they have
# precompiled headers of their own.
get_target_property(parts vlbm_compiled_parts INTERFACE_LINK_LIBRARIES)
foreach(part IN LISTS parts ITEMS vlbm_compiled_parsed)
  target_link_libraries(${part} PRIVATE vlbm_program_options)
endforeach()

# Links the parts that are named, such as solver_2d. `parts` stands for all of them, and
# `definitions` for none.
function(vlbm_link_compiled target scope)
  if(VLBM_USE_COMPILED)
    list(TRANSFORM ARGN PREPEND vlbm_compiled_)
    foreach(part IN LISTS ARGN)
      target_link_libraries(${target} ${scope} $<TARGET_NAME_IF_EXISTS:${part}>)
    endforeach()
  endif()
endfunction()

# Globs again at each build, so that a new source file needs no edit of a CMakeLists.txt.
function(vlbm_glob result)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set(${result} ${files} PARENT_SCOPE)
endfunction()

# Makes the target <kind>_<name>, and the program <name>, of each <name>.cpp in the current folder.
# The target vlbm_<kind>s builds them all.
function(vlbm_add_programs kind library headers)
  add_custom_target(vlbm_${kind}s)
  vlbm_glob(sources *.cpp)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM name)
    add_executable(${kind}_${name} ${source})
    set_target_properties(${kind}_${name} PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(${kind}_${name} PRIVATE ${library})
    target_precompile_headers(${kind}_${name} REUSE_FROM ${headers})
    add_dependencies(vlbm_${kind}s ${kind}_${name})
  endforeach()
endfunction()

# A static library, or one of usage requirements alone if it is given no sources.
function(vlbm_add_support_library name usage)
  if(ARGN)
    add_library(${name} STATIC ${ARGN})
    target_link_libraries(${name} PUBLIC ${usage})
  else()
    add_library(${name} INTERFACE)
    target_link_libraries(${name} INTERFACE ${usage})
  endif()
endfunction()

# A target that other targets with the same options can reuse the headers from.
function(vlbm_add_precompiled_header name options)
  file(GENERATE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE ${options})
  target_precompile_headers(${name} PRIVATE ${ARGN})
endfunction()
