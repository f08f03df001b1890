/* Runs a crowd again with other seeds. */
#ifndef WEND_CROWD_REPLICATES_H
#define WEND_CROWD_REPLICATES_H

#include "crowd/run.h"

/* Runs the next seed of a run that is over, and adds it to that run's outcome. */
bool run_replicate(crowd_run *first);

#endif
