/* Single trips through an empty town, beside the shortest path: the thesis's Pathfinding Tester. */
#ifndef WEND_ROUTE_H
#define WEND_ROUTE_H

#include "wend/map.h"
#include "wend/scenario.h"

typedef struct wend_router wend_router;

/* Prepares the scenario's archetypes to walk the map. The scenario is copied; the map is not. */
WEND_API wend_status wend_router_create(wend_map *map, const wend_scenario *scenario, wend_router **router);
WEND_API void wend_router_free(wend_router *router);

/* Draws the pair of junctions with this `number`, between `least_m` and `most_m` of walking apart, from the
 * largest component. Only the map, the seed and the arguments decide which. */
WEND_API wend_status wend_router_draw_pair(wend_router *router, uint32_t number, double least_m, double most_m,
                                           uint32_t *from, uint32_t *to);

typedef struct {
    double length_m;
    uint32_t turns; /* Changes of direction of over 45 degrees at junctions. */
    uint32_t street_count;
    const uint32_t *streets;
} wend_path;

typedef struct {
    uint32_t from, to;
    bool arrived;
    const char *archetype;
    const wend_path *walked;
    const wend_path *shortest; /* Always exact. */
} wend_trip;

/* Walks one trip between two junctions. Its `number` picks the archetype, by share, and the agent's luck.
 * `*trip` is valid until the router's next call. Junctions that no street joins are an error. */
WEND_API wend_status wend_router_walk(wend_router *router, uint32_t number, uint32_t from, uint32_t to,
                                      const wend_trip **trip);

/* docs/wayfinders.md defines these. */
typedef struct {
    double visibility, total_visibility; /* From 0 to 1: among its landmarks, and among all its junctions. */
    double offset_m;                     /* From the straight line, on average. */
    uint32_t detours, landmarks;
    uint32_t edit_distance; /* From the shortest path, in junctions. */
} wend_path_measures;

/* Measures the latest trip and its shortest path. Valid until the next walk. O(junctions on the route ^ 2). */
WEND_API wend_status wend_router_measure(wend_router *router, const wend_path_measures **walked,
                                         const wend_path_measures **shortest);

/* How many streets, or junctions, must be added, dropped or changed to make one route the other. */
WEND_API wend_status wend_edit_distance(wend_context *context, const uint32_t *one, uint32_t one_count,
                                        const uint32_t *other, uint32_t other_count, uint32_t *edits);

/* Keeps the latest trip for wend_write_routes(). */
WEND_API wend_status wend_router_keep(wend_router *router);

#endif
