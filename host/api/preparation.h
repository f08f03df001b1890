/* All that a run needs of a map before any edit: its trip tables, its minds and its pilot's findings. A context
 * keeps the latest for as long as it has any map. So a second run with the same settings, on that map or a
 * copy, and with or without edits, prepares only what its edits reach. */
#ifndef WEND_API_PREPARATION_H
#define WEND_API_PREPARATION_H

#include "api/map.h"
#include "crowd/plan/plan.h"

typedef struct preparation {
    pool memory;
    uint32_t users;
    uint64_t key;    /* Of all that it was made from. */
    wend_map *owner; /* Its tables point into this map's, which it keeps from being freed. */
    street_map town;
    groundwork shared;
    guidance fields;
    account told;
    walk_record record;
} preparation;

/* One with no tables, for the map's base. NULL on failure. */
preparation *new_preparation(wend_map *map);

/* Whether what is made for these settings depends on nothing but them and the map, and can be mended. */
bool can_keep_preparation(const scenario *settings, const backend *engine);

/* The map has its prominence, if it needs that. 0 on failure. */
uint64_t key_of_preparation(wend_map *map, const scenario *settings, double longest_trip_m);

/* The context's, if it has this key. Otherwise it drops its own to make room, and this is NULL. */
preparation *take_preparation(wend_context *context, uint64_t key);

void keep_preparation(preparation *made, uint64_t key);
void drop_kept_preparation(wend_context *context);

/* Takes NULL. */
void release_preparation(preparation *used);

#endif
