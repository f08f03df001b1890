/* MPI's default is to end the job with a message when a call fails, which is what the command would do. */
#include "mpi/launcher.h"

#include <limits.h>
#include <mpi.h>

static bool sum(void *user, void *numbers, size_t count, size_t size)
{
    (void)user;
    return count <= INT_MAX && MPI_Allreduce(MPI_IN_PLACE, numbers, (int)count,
                                             size == sizeof(uint32_t) ? MPI_UINT32_T : MPI_UINT64_T, MPI_SUM,
                                             MPI_COMM_WORLD) == MPI_SUCCESS;
}

static void place_in(MPI_Comm group, uint32_t *rank, uint32_t *ranks)
{
    int own = 0, size = 0;
    MPI_Comm_rank(group, &own);
    MPI_Comm_size(group, &size);
    *rank = (uint32_t)own;
    *ranks = (uint32_t)size;
}

static bool join(wend_cluster *cluster)
{
    int provided = 0;
    MPI_Comm this_machine = MPI_COMM_NULL;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &this_machine);
    place_in(MPI_COMM_WORLD, &cluster->rank, &cluster->ranks);
    place_in(this_machine, &cluster->local_rank, &cluster->local_ranks);
    MPI_Comm_free(&this_machine);
    cluster->sum = sum;
    return provided >= MPI_THREAD_FUNNELED;
}

static void leave(int status)
{
    if (status != 0)
        MPI_Abort(MPI_COMM_WORLD, status);
    MPI_Finalize();
}

const mpi_launcher wend_mpi_launcher = {join, leave};
