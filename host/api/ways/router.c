#include "api/ways/router.h"

#include "api/devices.h"
#include "api/map.h"
#include "api/scenario.h"
#include "base/cluster.h"
#include "base/pool.h"
#include "kernels/crowd/waypoints.h"
#include "mind/landmarks.h"
#include "wend/results.h"
#include "write/pictures/memory.h"
#include "write/pictures/routes.h"
#include "write/tables/routes.h"

wend_status wend_router_create(wend_map *map, const wend_scenario *scenario, wend_router **router)
{
    wend_context *context = context_of(map);
    context_enter(context);
    *router = allocate_owner(context, sizeof **router);
    if (!*router)
        return context_leave(context, false);
    trip_router *trips = &(*router)->trips;
    (*router)->map = map;
    trips->map = &map->town;
    trips->settings = scenario->settings;
    trips->engine = need_backend_for(context, 0);
    if (!trips->engine || !find_step_free_view(&trips->memory, map, &trips->settings, &trips->step_free_map) ||
        !make_minds(&trips->memory, map,
                    (known_town){.step_free = trips->step_free_map, .longest_trip_m = INFINITY},
                    &trips->settings, &trips->plan) ||
        !start_router(trips)) {
        wend_router_free(*router);
        *router = NULL;
    }
    return context_leave(context, *router != NULL);
}

void wend_router_free(wend_router *router)
{
    if (!router)
        return;
    stop_lone_walks(&router->trips.walker);
    pool_free(&router->trips.memory);
}

wend_status wend_router_draw_pair(wend_router *router, uint32_t number, double least_m, double most_m,
                                  uint32_t *from, uint32_t *to)
{
    wend_context *context = context_of(router->map);
    context_enter(context);
    return context_leave(context, draw_pair(&router->trips, number, least_m, most_m, from, to));
}

wend_status wend_router_walk(wend_router *router, uint32_t number, uint32_t from, uint32_t to,
                             const wend_trip **trip)
{
    wend_context *context = context_of(router->map);
    context_enter(context);
    *trip = &router->trips.trip;
    router->is_measured = false;
    return context_leave(context, walk_trip(&router->trips, number, from, to));
}

static bool need_gauge(wend_router *router)
{
    trip_router *trips = &router->trips;
    if (router->gauge.sights)
        return true;
    if (generates_landmarks(trips->map, &trips->settings) && !need_prominence(router->map))
        return false;
    const bool *is_landmark =
        find_landmarks(&trips->memory, trips->map, router->map->prominence.items, &trips->settings);
    return is_landmark && make_gauge(&trips->memory, trips->map, is_landmark, &router->gauge);
}

/* `purpose` is for the message if there is no trip. */
static bool measure_latest(wend_router *router, const char *purpose)
{
    const trip_router *trips = &router->trips;
    if (!trips->trip.walked)
        return fail(trips->memory.context, WEND_BAD_ARGUMENT, "the router has no trip to %s", purpose);
    pool scratch = new_pool(trips->memory.context);
    bool steers = trips->settings.archetypes.items[trips->kind].strategy == LANDMARK;
    router->is_measured =
        router->is_measured ||
        (need_gauge(router) && measure_trip(&scratch, &router->gauge, &trips->trip,
                                            steers ? &trips->waypoints : NULL, router->measures));
    pool_free(&scratch);
    return router->is_measured;
}

wend_status wend_router_measure(wend_router *router, const wend_path_measures **walked,
                                const wend_path_measures **shortest)
{
    wend_context *context = context_of(router->map);
    context_enter(context);
    *walked = &router->measures[0];
    *shortest = &router->measures[1];
    return context_leave(context, measure_latest(router, "measure"));
}

wend_status wend_router_keep(wend_router *router)
{
    wend_context *context = context_of(router->map);
    context_enter(context);
    return context_leave(context,
                         measure_latest(router, "keep") &&
                             log_trip(&router->trips.memory, &router->trips, router->measures, &router->kept));
}

wend_status wend_edit_distance(wend_context *context, const uint32_t *one, uint32_t one_count,
                               const uint32_t *other, uint32_t other_count, uint32_t *edits)
{
    context_enter(context);
    pool scratch = new_pool(context);
    bool found = edit_distance(&scratch, &(index_list){(uint32_t *)one, one_count, 0},
                               &(index_list){(uint32_t *)other, other_count, 0}, edits);
    pool_free(&scratch);
    return context_leave(context, found);
}

/* The memory of the first kept trip that was walked by one. `*mind` stays NULL if there is none. */
static bool recall_first_memory(pool *scratch, const wend_router *router, spatial_memory **mind)
{
    const trip_router *trips = &router->trips;
    for (const kept_trip *trip = router->kept.trips.items;
         trip < router->kept.trips.items + router->kept.trips.count; trip++) {
        const archetype *kind = &trips->settings.archetypes.items[trip->kind];
        memory_source source;
        if (kind->strategy == FINE_TO_COARSE)
            return ALLOCATE(scratch, *mind, 1) &&
                   prepare_memories(scratch, trips->map, &trips->settings, kind, &source) &&
                   form_memory(scratch, &source,
                               memory_of(&trips->plan.cohorts[trip->kind].row.archetype,
                                         key_of_trip(trips, trip->number)),
                               *mind);
    }
    return true;
}

static bool write_routes(pool *scratch, const wend_router *router, const char *path)
{
    const trip_log *log = &router->kept;
    spatial_memory *mind = NULL;
    if (log->trips.count == 0)
        return fail(scratch->context, WEND_BAD_ARGUMENT, "the router has kept no trip to write");
    if (!recall_first_memory(scratch, router, &mind))
        return false;
    bool steers = router->trips.settings.archetypes.items[log->trips.items->kind].strategy == LANDMARK;
    const route_picture picture = {log, steers ? router->gauge.is_landmark : NULL};
    const route_summary summary = {log, mind};
    result_folder folder = {0};
    add_file(&folder, routes_png(&picture));
    add_file(&folder, routes_geojson(log));
    add_file(&folder, routes_json(&summary));
    if (mind) {
        add_file(&folder, memory_png(mind));
        add_file(&folder, memory_csv(mind));
    }
    return !is_first_rank(scratch->context) || write_folder(scratch, path, &folder);
}

wend_status wend_write_routes(const wend_router *router, const char *folder)
{
    wend_context *context = context_of(router->map);
    context_enter(context);
    pool scratch = new_pool(context);
    bool written = write_routes(&scratch, router, folder);
    pool_free(&scratch);
    return context_leave(context, written);
}
