/* What a scenario changes in a map: its places, closures and links. */
#ifndef WEND_SCENARIO_CHANGES_H
#define WEND_SCENARIO_CHANGES_H

#include "graph/map.h"
#include "scenario/scenario.h"

/* Fails unless wend_map_apply() has given the map this scenario's changes, if it has any. */
bool check_applied(const wend_map *map, const scenario *settings);

/* Reads "X,Y X,Y ..." in the map's source coordinates, as local metres. */
bool parse_points(pool *memory, const wend_map *map, const char *text, point_list *points);

/* Makes a site's segments of the map's streets, less those closed, and with the links. */
bool edit_streets(const wend_map *map, const scenario *settings, site *place);

/* For each street, whether its middle is in the scenario's study area. NULL on failure. */
bool *find_study_area(pool *memory, const wend_map *map, const scenario *settings);

#endif
