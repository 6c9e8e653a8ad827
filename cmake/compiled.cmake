# The target vlbm::compiled: vlbm::vlbm, with the engine, the geometry and the ideal-gas solvers
# compiled once. It is built from the headers in the project that links it, with that project's
# flags, and only if something links it. The installed package includes this file too.

if(TARGET vlbm_compiled)
  return()
endif()

set(VLBM_COMPILED_DIMENSIONS 3 2 1 CACHE STRING
  "The dimensions that vlbm::compiled holds; the others are compiled where they are used")
if(NOT VLBM_COMPILED_DIMENSIONS MATCHES "^[123](;[123])*$")
  message(FATAL_ERROR "VLBM_COMPILED_DIMENSIONS is '${VLBM_COMPILED_DIMENSIONS}', but must list "
    "some of 1, 2 and 3: write 2, or 2;3")
endif()

# These tell the headers what not to instantiate.
add_library(vlbm_compiled_definitions INTERFACE)
add_library(vlbm_compiled INTERFACE)
add_library(vlbm::compiled ALIAS vlbm_compiled)

# Makes a target that compiles one generated file. It takes the options that the project has given
# vlbm_compiled, as the files that link that do.
function(vlbm_add_generated target type code)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/vlbm_compiled/${target}.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#include <vlbm/vlbm.hpp>\n${code}")
  add_library(${target} ${type} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${target} PUBLIC vlbm::vlbm vlbm_compiled_definitions)
  target_compile_options(${target} PRIVATE $<TARGET_PROPERTY:vlbm_compiled,INTERFACE_COMPILE_OPTIONS>)
endfunction()

# Each part is a library of its own, so that a program of this project may wait for only a few.
# Further arguments name the parts that it calls.
function(vlbm_add_compiled_part part instances)
  vlbm_add_generated(vlbm_compiled_${part} STATIC "namespace vlbm {\n${instances};\n}\n")
  set_property(TARGET vlbm_compiled_${part} PROPERTY POSITION_INDEPENDENT_CODE ON)
  target_precompile_headers(vlbm_compiled_${part} REUSE_FROM vlbm_compiled_parsed)
  list(TRANSFORM ARGN PREPEND vlbm_compiled_)
  target_link_libraries(vlbm_compiled_${part} INTERFACE ${ARGN})
  target_link_libraries(vlbm_compiled_parts INTERFACE vlbm_compiled_${part})
endfunction()

# GCC takes vlbm.hpp.gch in place of the header if that is a file's first, and the flags agree. If
# not, it reads the header as usual. So nothing is forced on a file, and targets share one copy.
function(vlbm_precompile_compiled_header)
  vlbm_add_generated(vlbm_compiled_header OBJECT "")
  target_compile_options(vlbm_compiled_header PRIVATE "SHELL:-x c++-header")
  set_target_properties(vlbm_compiled_header PROPERTIES
    CXX_COMPILER_LAUNCHER "" CXX_CLANG_TIDY "" UNITY_BUILD OFF CXX_SCAN_FOR_MODULES OFF)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/vlbm_compiled/include)
  file(MAKE_DIRECTORY ${folder}/vlbm)
  add_custom_command(OUTPUT ${folder}/vlbm/vlbm.hpp.gch
    COMMAND ${CMAKE_COMMAND} -E create_hardlink
      $<TARGET_OBJECTS:vlbm_compiled_header> ${folder}/vlbm/vlbm.hpp.gch
    DEPENDS vlbm_compiled_header $<TARGET_OBJECTS:vlbm_compiled_header>)
  add_custom_target(vlbm_compiled_gch DEPENDS ${folder}/vlbm/vlbm.hpp.gch)
  add_dependencies(vlbm_compiled vlbm_compiled_gch)
  target_include_directories(vlbm_compiled INTERFACE ${folder})
  # Without it, a file would not be rebuilt when a header changes.
  target_compile_options(vlbm_compiled INTERFACE $<$<COMPILE_LANGUAGE:CXX>:-fpch-deps>)
endfunction()

# The parts parse the library once between them. They may go into a shared library.
vlbm_add_generated(vlbm_compiled_parsed OBJECT "")
set_property(TARGET vlbm_compiled_parsed PROPERTY POSITION_INDEPENDENT_CODE ON)
target_precompile_headers(vlbm_compiled_parsed PRIVATE <vlbm/vlbm.hpp>)

add_library(vlbm_compiled_parts INTERFACE)
target_link_libraries(vlbm_compiled INTERFACE vlbm_compiled_parts)

foreach(vlbm_d IN LISTS VLBM_COMPILED_DIMENSIONS)
  target_compile_definitions(vlbm_compiled_definitions INTERFACE VLBM_COMPILED_${vlbm_d}D)
  vlbm_add_compiled_part(solver_${vlbm_d}d
    "VLBM_DETAIL_SOLVER(, Euler<${vlbm_d}>)" engine_${vlbm_d}d)
  vlbm_add_compiled_part(features_${vlbm_d}d
    "VLBM_DETAIL_GEOMETRY(, ${vlbm_d});\nVLBM_DETAIL_FEATURES(, Euler<${vlbm_d}>)" engine_${vlbm_d}d)
  vlbm_add_compiled_part(engine_${vlbm_d}d "VLBM_DETAIL_ENGINE(, ${vlbm_d})")
  vlbm_add_compiled_part(bgk_${vlbm_d}d "VLBM_DETAIL_BGK(, Euler<${vlbm_d}>)" engine_${vlbm_d}d)
endforeach()
if(TARGET vlbm_compiled_solver_3d)
  vlbm_add_compiled_part(stl "VLBM_DETAIL_STL()")
endif()

get_property(vlbm_multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT vlbm_multi_config)
  vlbm_precompile_compiled_header()
endif()
