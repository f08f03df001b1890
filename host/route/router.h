/* Walks single trips through an empty town, and finds the shortest path beside each. */
#ifndef WEND_ROUTE_ROUTER_H
#define WEND_ROUTE_ROUTER_H

#include "route/lone_walk.h"
#include "scenario/scenario.h"
#include "wend/route.h"

typedef struct {
    pool memory;
    const street_map *map;
    const street_map *step_free_map; /* NULL unless some archetype needs it. */
    scenario settings;
    crowd_plan plan; /* It has only minds. */
    const backend *engine;
    /* For searching back from a goal, within the one-way rules: for those who take steps, and those who do not.
     */
    network toward[2];
    path_search searches[2];
    path_search around; /* It ignores those rules, and only draws pairs. */
    lone_walker walker;

    /* The latest trip. */
    index_list walked_ways, shortest_ways;
    wend_path walked, shortest;
    wend_trip trip;
    uint32_t number, kind; /* Its number, and its archetype. */
    index_list waypoints;
} trip_router;

/* Finishes a router that has been given its map, settings, plan and engine. */
bool start_router(trip_router *router);

/* The key of a trip of this number. */
uint32_t key_of_trip(const trip_router *router, uint32_t number);

/* What wend_router_draw_pair() and wend_router_walk() do. */
bool draw_pair(trip_router *router, uint32_t number, double least_m, double most_m, uint32_t *from,
               uint32_t *to);
bool walk_trip(trip_router *router, uint32_t number, uint32_t from, uint32_t to);

#endif
