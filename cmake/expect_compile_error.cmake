# A script that passes if SOURCE fails to compile with the text of its first line,
# `// expect: <text>`, among the diagnostics. It also takes COMPILER and FLAGS_FILE.

file(READ ${SOURCE} text)
if(NOT text MATCHES "^// expect: ([^\n]+)")
  message(FATAL_ERROR "${SOURCE} must begin with `// expect: <text of the error>`")
endif()
set(expected "${CMAKE_MATCH_1}")

# English and plain quotes; and no warnings, so that only a real error counts as failing.
set(ENV{LC_ALL} C)
execute_process(COMMAND ${COMPILER} @${FLAGS_FILE} -w ${SOURCE}
  RESULT_VARIABLE status ERROR_VARIABLE diagnostics)

if(status EQUAL 0)
  message(FATAL_ERROR "${SOURCE} compiled, but should fail with: ${expected}")
endif()
string(FIND "${diagnostics}" "${expected}" position)
if(position EQUAL -1)
  message(NOTICE "${diagnostics}")
  message(FATAL_ERROR "${SOURCE} failed to compile, but not with: ${expected}")
endif()
