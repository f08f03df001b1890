/* Brings a map from a .wend file of an earlier release up to today's form. */
#ifndef WEND_STORE_OLD_MAPS_H
#define WEND_STORE_OLD_MAPS_H

#include "store/map_check.h"

/* Each takes a map from one version to the next. The first comes before the map is checked, and the second
 * after. */
bool upgrade_from_version_1(stored_map stored);
bool upgrade_from_version_2(pool *scratch, street_map *map);

#endif
