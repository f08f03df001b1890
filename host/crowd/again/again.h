/* Walks an edited map by starting from the run before the edit. Trip by trip, tallies are sums over the trips.
 * So those that the edit can touch are walked on the base and taken away, and only they are walked on the
 * edited map. The result is that of a whole run, to the bit. */
#ifndef WEND_CROWD_AGAIN_AGAIN_H
#define WEND_CROWD_AGAIN_AGAIN_H

#include "crowd/state/state.h"

/* Keeps the tallies of a run at the end of its counted time, if its groundwork has a record for them. */
bool record_walk(const run_state *state);

/* A state that has counted all but the touched trips, and has those on its roster. It must be walked to the end
 * of the counted time at once. `*state` is NULL if there is no such record, or if a whole run would be as
 * quick. */
bool start_from_record(const run_plan *plan, run_state **state);

#endif
