/* Runs a sweep job on any back end: makes the hierarchy that the kernels search, and unpacks their sums. */
#ifndef WEND_BACKEND_SWEEP_H
#define WEND_BACKEND_SWEEP_H

#include "backend/backend.h"
#include "graph/hierarchy/hierarchy.h"

/* A job between its two halves. It must not move. */
typedef struct {
    const backend *engine;
    sweep_job own; /* This rank's share. */
    hierarchy ranked;
    uint32_t *down_of;
} sweep_work;

/* Gives this rank its share of the sources. */
bool set_up_sweep(pool *memory, const backend *engine, const sweep_job *job, sweep_work *work);

/* Sums the results over all ranks, into the job's. */
bool finish_sweep(pool *memory, const sweep_work *work);

#endif
