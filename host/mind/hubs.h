/* Chooses the hubs, which are the junctions that get the coarser guidance fields. Each level's hubs are twice
 * as far apart as those of the level below. */
#ifndef WEND_MIND_HUBS_H
#define WEND_MIND_HUBS_H

#include "base/structures/sort.h"
#include "graph/map.h"

enum { MOST_HUB_LEVELS = 24 };

typedef struct {
    uint32_t levels;    /* Level 0 is every junction. The top level has one hub in each component. */
    uint32_t *nearest;  /* For each level and junction: its hub. A hub of one level is one of all below. */
    uint8_t *own_level; /* For each junction: the highest of which it is a hub. */
} hub_plan;

static inline uint64_t hub_spacing_cm(uint32_t level)
{
    return (uint64_t)5000 << level >> 1;
}

/* The junctions in the order in which they may become hubs: by the luck of their places, with those in dead
 * ends last. NULL on failure. */
keyed_index *order_candidates(pool *memory, const street_map *map);

/* The hubs of the map before an edit. */
typedef struct {
    const hub_plan *hubs;
    const uint32_t *junction_of; /* For each of its junctions: the same in the edited map, or NONE. */
    uint32_t junction_count;
    const bool
        *is_changed; /* For each junction of the edited map: whether the lengths of its ways may differ. */
} earlier_hubs;

/* After an edit, hubs stay hubs, and a junction keeps each of its own unless that is now too far off. So routes
 * change only where the edit changes them. `earlier` is NULL for a map that has had no edit. */
bool choose_hubs(pool *memory, pool *scratch, const network *net, const keyed_index *order,
                 const earlier_hubs *earlier, hub_plan *hubs);

#endif
