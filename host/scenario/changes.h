/* Gives a map what a scenario changes in it: its places, slopes, timings, closures and links. */
#ifndef WEND_SCENARIO_CHANGES_H
#define WEND_SCENARIO_CHANGES_H

#include "graph/map.h"
#include "scenario/scenario.h"

/* Fails unless wend_map_apply() has given the map this scenario's changes, if it has any. */
bool check_applied(const street_map *map, const scenario *settings);

/* A failure leaves the map as it was. If streets are closed or added, all are numbered anew, and `base` gets
 * the map as it was before that, with the scenario's places. It keeps its own pool, but its tables are in the
 * map's. For a map that has a base already, `base` is that. */
bool apply_changes(pool *scratch, const scenario *settings, street_map *map, street_map *base);

#endif
