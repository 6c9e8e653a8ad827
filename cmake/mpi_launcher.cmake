# Sets `result` to the command that starts ranks on this machine, however few cores it has. The
# number of ranks and the program follow it.
function(vlbm_mpi_launcher result)
  set(launcher ${MPIEXEC_EXECUTABLE})
  execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE version ERROR_QUIET)
  if(version MATCHES "Open MPI|OpenRTE")
    list(APPEND launcher --oversubscribe)
    execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(user STREQUAL "0")
      list(APPEND launcher --allow-run-as-root)
    endif()
  endif()
  set(${result} ${launcher} ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG} PARENT_SCOPE)
endfunction()
