#define CATCH_CONFIG_RUNNER
#include <mpi.h>

#include <cstdlib>

#include "support/catch.hpp"

/// Every rank runs every test. One that fails ends them all, since others may be waiting for it.
int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  Catch::Session session;
  session.configData().abortAfter = 1;
  if (session.run(argc, argv) != 0) {
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  }
  MPI_Finalize();
}
