/* Gives a map's streets their slopes, from the raster of heights that a scenario names. */
#ifndef WEND_SCENARIO_ELEVATION_H
#define WEND_SCENARIO_ELEVATION_H

#include "graph/map.h"
#include "scenario/scenario.h"

bool add_elevation(pool *scratch, const scenario *settings, street_map *map, bool only_links);

#endif
