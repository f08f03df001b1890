/* The inside of a router. */
#ifndef WEND_CROWD_ROUTER_H
#define WEND_CROWD_ROUTER_H

#include "crowd/plan.h"
#include "wend/route.h"

typedef struct {
    uint32_t from, to;
    bool arrived;
    wend_path walked, shortest; /* Their streets are in `kept_streets`, one path after the other... */
    uint32_t first_street;      /* ...from here. */
} kept_trip;

struct wend_router {
    pool memory;
    const wend_map *map;
    scenario settings;
    crowd_plan plan;
    const backend *engine;
    path_search search;
    condition_row *conditions; /* All of an empty town. */
    uint16_t *seen_density;
    index_list walked_ways, shortest_ways;
    wend_path walked, shortest;
    wend_trip trip;
    LIST(kept_trip) kept;
    index_list kept_streets;
};

#endif
