/* Settles a scenario against a map, and assembles the stages that a crowd's first run needs. */
#ifndef WEND_API_CROWD_SETUP_H
#define WEND_API_CROWD_SETUP_H

#include "crowd/run.h"

/* A run that has not begun. `memory` gets its groundwork, and must outlive it. NULL on failure. */
crowd_run *set_up_run(pool *memory, wend_map *map, const scenario *given, account *told);

#endif
