#include "base/machine.h"

#include <omp.h>

uint32_t usable_threads(void)
{
    return (uint32_t)omp_get_num_procs();
}
