/* What the command finds in its MPI module. The module is loaded only under mpirun, so that MPI costs nothing
 * otherwise, and need not even be installed. */
#ifndef WEND_MPI_LAUNCHER_H
#define WEND_MPI_LAUNCHER_H

#include "wend/context.h"

typedef struct {
    /* False if MPI allows the process no other threads. */
    bool (*join)(wend_cluster *cluster);
    /* With 0, waits for the other ranks to finish. With any other status, ends them all with it. */
    void (*leave)(int status);
} mpi_launcher;

WEND_API extern const mpi_launcher wend_mpi_launcher;

#endif
