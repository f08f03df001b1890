/* Assembles the stages that lead from a map and a scenario to the first run. */
#ifndef WEND_API_CROWD_SETUP_H
#define WEND_API_CROWD_SETUP_H

#include "api/crowd_handle.h"

/* Gives a crowd that has its map its preparation and its first run. */
bool set_up_run(wend_crowd *crowd, const scenario *given);

#endif
