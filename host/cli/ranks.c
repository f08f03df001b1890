/* Joins the other ranks, if mpirun or the like started this process as one of several. */
#include "cli/cli.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static bool is_one_of_several(void)
{
    const char *open_mpi = getenv("OMPI_COMM_WORLD_SIZE"), *size = open_mpi ? open_mpi : getenv("PMI_SIZE");
    return size ? strtol(size, NULL, 10) > 1 : getenv("PMIX_RANK") != NULL;
}

bool join_ranks(invocation *call)
{
    call->cluster = wend_default_cluster();
    if (!is_one_of_several())
        return true;
    /* Beside the library, wherever that is. MPI's own plug-ins need its symbols to be global. */
    Dl_info library;
    char path[4096] = "";
    if (dladdr(wend_version(), &library) && strrchr(library.dli_fname, '/'))
        snprintf(path, sizeof path, "%.*s/wend-mpi.so",
                 (int)(strrchr(library.dli_fname, '/') - library.dli_fname), library.dli_fname);
    void *module = dlopen(*path ? path : "wend-mpi.so", RTLD_NOW | RTLD_GLOBAL);
    call->launcher = module ? dlsym(module, "wend_mpi_launcher") : NULL;
    if (!call->launcher)
        return complain(call, EXIT_FAILED, "cannot run as several ranks, because MPI support is missing: %s",
                        dlerror());
    return call->launcher->join(&call->cluster) ||
           complain(call, EXIT_FAILED,
                    "this MPI was built without threads, and wend needs MPI_THREAD_FUNNELED");
}

void leave_ranks(const invocation *call)
{
    if (call->launcher)
        call->launcher->leave(call->status);
}
