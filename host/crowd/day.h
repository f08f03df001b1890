/* Runs each hour of the day, beside a crowd's run of the mean hour. */
#ifndef WEND_CROWD_DAY_H
#define WEND_CROWD_DAY_H

#include "crowd/run.h"

/* Each hour has agents, and people, in proportion to how busy it is, and its own events. It fills in the hourly
 * flows of a run that is over. If it is cancelled, it can be called again. `memory` is that of `told`. */
bool run_day(pool *memory, crowd_run *mean_hour, account *told);

#endif
