/* Checks a map that came from a file, so that no later stage, and no kernel, has to. */
#ifndef WEND_STORE_MAP_CHECK_H
#define WEND_STORE_MAP_CHECK_H

#include "graph/map.h"

bool check_stored_map(const wend_map *map, pool *scratch, const char *path);

#endif
