/* The inside of a wend_router. */
#ifndef WEND_API_WAYS_ROUTER_H
#define WEND_API_WAYS_ROUTER_H

#include "route/log.h"
#include "route/measures.h"

struct wend_router {
    trip_router trips; /* Its pool owns the handle. */
    wend_map *map;
    route_gauge gauge;              /* Made when a trip is first measured. */
    wend_path_measures measures[2]; /* Of the latest trip's walked and shortest path... */
    bool is_measured;               /* ...if this is set. */
    trip_log kept;
};

#endif
