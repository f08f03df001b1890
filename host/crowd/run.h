/* One run of a simulation, with one seed, from its plan to its outcome. */
#ifndef WEND_CROWD_RUN_H
#define WEND_CROWD_RUN_H

#include "crowd/stock.h"

typedef struct {
    pool memory;
    run_plan *plan;   /* The run owns it. */
    run_state *state; /* NULL once the run is over. */
    run_outcome outcome;
    uint32_t stage; /* Of finishing. */
} crowd_run;

/* Settles the plan, and takes it over even if that fails. NULL on failure, or if the plan is NULL. */
crowd_run *begin_run(run_plan *plan);

/* Takes NULL. */
void crowd_run_free(crowd_run *run);

/* Goes back to the beginning, on another back end. */
bool restart_run(crowd_run *run, const backend *engine);

/* Walks on to a time, at the latest the end of the counted time, and brings the outcome up to date. */
bool advance_run(crowd_run *run, uint32_t until_ms, const run_watcher *watcher);

/* For a run at the end of its counted time: walks on until its events have cleared, and counts apart the trips
 * that pass its `through_street`. If it is cancelled, it can be called again. */
bool finish_run(crowd_run *run);

/* All of those, from a plan. NULL on failure. */
crowd_run *run_whole(run_plan *plan);

#endif
