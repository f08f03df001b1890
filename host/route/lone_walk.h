/* Walks one trip at a time between two junctions of an empty town. Each is a cohort of one, in the one walk. */
#ifndef WEND_ROUTE_LONE_WALK_H
#define WEND_ROUTE_LONE_WALK_H

#include "backend/backend.h"
#include "graph/map.h"

typedef struct {
    pool *memory;
    const street_map *map;
    const backend *engine;
    crowd_plan plan;
    ledger books;
    roster rows;
    void *simulation;
    spot_row goal; /* The town's only destination. */
} lone_walker;

typedef struct {
    uint32_t archetype, key;
    uint32_t from, to, distance_cm; /* The last is that of the shortest walk. */
} lone_trip;

/* `minds` is from plan_minds(). The walker must stay where it is, and needs stop_lone_walks() even if this
 * fails. */
bool start_lone_walks(pool *memory, const street_map *map, const backend *engine, const crowd_plan *minds,
                      lone_walker *walker);
void stop_lone_walks(lone_walker *walker);

/* Appends the ways that are walked until the agent arrives or gives up, and the waypoints that its plan
 * reaches. */
bool walk_alone(lone_walker *walker, lone_trip trip, index_list *ways, index_list *waypoints);

#endif
