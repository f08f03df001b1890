/* The `cpu` back end, which runs the kernels as C on this process's threads.  */
#ifndef WEND_BACKEND_CPU_CPU_H
#define WEND_BACKEND_CPU_CPU_H

#include "backend/backend.h"

bool open_cpu(backend *engine);

#endif
