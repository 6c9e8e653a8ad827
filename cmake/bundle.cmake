# A bundle is one translation unit that includes many source files. Most of a file's cost is in
# parsing Eigen and instantiating the solver, and a bundle pays for that once.
#
# Unlike in a unity build, the files' names cannot clash: all their headers come first, and then each
# file stands in a namespace of its own. A file that opens a named namespace, or specialises or
# instantiates a template, cannot be moved like that and stays at global scope.

# Appends to the variable `result` the #include lines of `source`, made to work from any folder.
function(vlbm_append_includes result source)
  cmake_path(GET source PARENT_PATH folder)
  file(STRINGS ${source} lines REGEX "^#include ")
  foreach(line IN LISTS lines)
    string(REGEX MATCH "[<\"]([^>\"]+)[>\"]" header "${line}")
    if(EXISTS ${folder}/${CMAKE_MATCH_1} AND NOT IS_DIRECTORY ${folder}/${CMAKE_MATCH_1})
      set(header "\"${folder}/${CMAKE_MATCH_1}\"")
    endif()
    string(APPEND ${result} "#include ${header}\n")
  endforeach()
  set(${result} "${${result}}" PARENT_SCOPE)
endfunction()

# Sets `result` to what must be compiled in place of the files given: the bundle, a test's main, and
# any file that defines a macro, since the macro may be meant for its headers.
function(vlbm_bundle result name)
  set(units ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  set(headers "")
  set(enclosed "")
  set(global "")
  foreach(source IN LISTS ARGN)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(READ ${source} text)
    set(inclusion "#include \"${source}\"  // NOLINT(bugprone-suspicious-include)\n")
    if(source MATCHES "\\.hpp$")
      string(APPEND headers "#include \"${source}\"\n")
    elseif(text MATCHES "(^|\n)#define " OR source MATCHES "/tests/.*/main\\.cpp$")
      list(APPEND units ${source})
    elseif(text MATCHES "\n(namespace [A-Za-z_:0-9]+ {|template <>|template [a-zA-Z]|VLBM_DETAIL_)")
      string(APPEND global "${inclusion}")
    else()
      vlbm_append_includes(headers ${source})
      string(MD5 id ${source})
      string(APPEND enclosed "namespace file_${id} {\n${inclusion}}  // namespace file_${id}\n")
    endif()
  endforeach()
  file(GENERATE OUTPUT ${name}.cpp CONTENT "${headers}${enclosed}${global}")
  set(${result} ${units} PARENT_SCOPE)
endfunction()

# Enters a bundle in compile_commands.json for .ci/tidy.py, as the target tidy_<name>. It is never
# built.
function(vlbm_add_tidy_bundle name usage)
  if(VLBM_BUNDLE_SOURCES)
    vlbm_bundle(units tidy_${name} ${ARGN})
    add_library(tidy_${name} OBJECT EXCLUDE_FROM_ALL ${units})
    target_link_libraries(tidy_${name} PRIVATE ${usage})
    # Inside a namespace, main is an ordinary function and loses its implied `return 0`.
    target_compile_options(tidy_${name} PRIVATE -Wno-error=return-type)
  endif()
endfunction()
