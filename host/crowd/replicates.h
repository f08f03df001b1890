/* Runs a crowd again with other seeds. */
#ifndef WEND_CROWD_REPLICATES_H
#define WEND_CROWD_REPLICATES_H

#include "crowd/run.h"

/* Runs the next seed of a run that is over, and adds it to that run's outcome. */
bool run_replicate(crowd_run *first);

/* Those depend on the seed, so each replicate then needs its own trips and its own pilot. */
bool has_fixed_destinations(const scenario *settings);

#endif
