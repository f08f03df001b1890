/* Turns a map and a scenario into the flat arrays that a back end walks. */
#ifndef WEND_CROWD_PLAN_H
#define WEND_CROWD_PLAN_H

#include "backend/backend.h"
#include "crowd/demand.h"

/* A cohort for each archetype, in order, with the tables of the town and of its mind, but no agents or trips.
 */
bool plan_minds(pool *memory, wend_map *map, const scenario *settings, crowd_plan *plan);

/* Adds the agents, their trips and the clock. The scenario's `agents` and `people` are not "auto". */
bool plan_walking(pool *memory, const wend_map *map, const scenario *settings, crowd_plan *plan);

/* The share of its free speed that a crowd of this density keeps. */
double speed_share(double density_per_m2);

#endif
