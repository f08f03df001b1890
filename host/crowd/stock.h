/* Turns what a run's ledger says of courses and stretches into its outcome, which is of streets. */
#ifndef WEND_CROWD_STOCK_H
#define WEND_CROWD_STOCK_H

#include "crowd/outcome/outcome.h"
#include "crowd/state/state.h"

/* The outcome of a run that has not begun. The plan must outlive it. */
bool start_outcome(pool *memory, const run_plan *plan, run_outcome *outcome);

enum {
    STOCK_OF_FLOWS = 1,   /* With the densities, the trips and the tracks. */
    STOCK_OF_QUEUES = 2,  /* With the events. */
    STOCK_OF_FOLLOWED = 4 /* The trips that are counted apart. */
};

/* Brings some parts of the outcome up to date. `memory` is the outcome's own. */
bool take_stock(pool *memory, run_state *state, uint32_t parts, run_outcome *outcome);

#endif
