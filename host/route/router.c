#include "route/router.h"

#include "base/context.h"
#include "base/pool.h"
#include "graph/one_way.h"
#include "kernels/common/random.h"

enum { LEAST_TURN = HALF_TURN / 4, MOST_DRAWS = 1000 };

bool start_router(trip_router *router)
{
    pool *memory = &router->memory;
    const street_map *map = router->map;
    const street_map *views[] = {map, router->step_free_map};
    for (int i = 0; i < (views[1] ? 2 : 1); i++)
        if (!make_network_toward(memory, &views[i]->net, views[i]->barred_side, &router->toward[i]) ||
            !make_search(memory, &router->toward[i], &router->searches[i]))
            return false;
    return make_search(memory, views[1] ? &views[1]->net : &map->net, &router->around) &&
           start_lone_walks(memory, map, router->engine, &router->plan, &router->walker);
}

uint32_t key_of_trip(const trip_router *router, uint32_t number)
{
    return draw_random(router->settings.seed, DRAW_KEYS, number, 0).v[0];
}

bool draw_pair(trip_router *router, uint32_t number, double least_m, double most_m, uint32_t *from,
               uint32_t *to)
{
    const street_map *map = router->map;
    const path_search *around = &router->around;
    if (!(least_m >= 0 && least_m <= most_m))
        return fail(router->memory.context, WEND_BAD_ARGUMENT, "%g to %g m is not a range of distances",
                    least_m, most_m);
    uint32_t mainland = 0;
    while (mainland < map->junctions.count && map->junctions.items[mainland].component == 0)
        mainland++;
    for (uint32_t draw = 0; draw < MOST_DRAWS; draw++) {
        random_words words = draw_random(router->settings.seed, DRAW_PAIRS, number, draw);
        *from = random_below(words.v[0], mainland);
        search_around(&router->around, *from, (uint32_t)fmin(most_m * 100, FAR_CM - 1));
        uint32_t first = 1;
        while (first < around->reached_count && around->distance_cm[around->reached[first]] < least_m * 100)
            first++;
        if (first < around->reached_count) {
            *to = around->reached[first + random_below(words.v[1], around->reached_count - first)];
            return true;
        }
    }
    return fail(router->memory.context, WEND_BAD_INPUT,
                "found no two junctions from %g to %g m of walking apart. Ask for other distances", least_m,
                most_m);
}

/* Measures a list of ways, and turns it into one of streets. */
static wend_path describe_path(const network *net, index_list *ways)
{
    uint64_t length_cm = 0;
    uint32_t turns = 0;
    uint16_t heading = 0;
    for (uint32_t i = 0; i < ways->count; i++) {
        way_row way = net->ways[ways->items[i]];
        int32_t turn = (int16_t)(way.leaving - heading);
        turns += i > 0 && (turn > LEAST_TURN || turn < -LEAST_TURN);
        length_cm += way.length_cm;
        heading = way.arriving;
        ways->items[i] = way.side / 2;
    }
    return (wend_path){(double)length_cm / 100, turns, ways->count, ways->items};
}

static bool find_shortest(trip_router *router, path_search *search, uint32_t from, uint32_t to)
{
    const street_map *map = router->map;
    search_toward(search, to, from);
    if (search->distance_cm[from] >= FAR_CM)
        return fail(router->memory.context, WEND_BAD_INPUT, "no step-free way joins junction %u to junction %u",
                    from, to);
    router->shortest_ways.count = 0;
    for (uint32_t at = from; at != to; at = search->came_from[at])
        if (!PUSH(&router->memory, router->shortest_ways,
                  map->way_of_side[map->net.ways[search->came_by[at]].side ^ 1]))
            return false;
    router->shortest = describe_path(&map->net, &router->shortest_ways);
    return true;
}

static uint32_t draw_archetype(const scenario *settings, uint32_t number)
{
    double total = 0;
    for (uint32_t i = 0; i < settings->archetypes.count; i++)
        total += settings->archetypes.items[i].share;
    double left = ldexp(draw_random(settings->seed, DRAW_PLACES, number, 0).v[0], -32) * total;
    uint32_t drawn = 0;
    for (uint32_t i = 0; i < settings->archetypes.count && left >= 0;
         left -= settings->archetypes.items[i++].share)
        if (settings->archetypes.items[i].share > 0)
            drawn = i;
    return drawn;
}

bool walk_trip(trip_router *router, uint32_t number, uint32_t from, uint32_t to)
{
    const street_map *map = router->map;
    if (from >= map->junctions.count || to >= map->junctions.count)
        return fail(router->memory.context, WEND_BAD_ARGUMENT, "there is no junction %u; the map has %u",
                    most_of(from, to), map->junctions.count);
    if (map->junctions.items[from].component != map->junctions.items[to].component)
        return fail(router->memory.context, WEND_BAD_INPUT,
                    "no street joins junction %u, in component %u, to junction %u, in component %u", from,
                    map->junctions.items[from].component, to, map->junctions.items[to].component);
    router->trip.walked = NULL;

    router->waypoints.count = 0;
    router->number = number;
    uint32_t kind = router->kind = draw_archetype(&router->settings, number);
    path_search *search = &router->searches[router->settings.archetypes.items[kind].step_free];
    if (!find_shortest(router, search, from, to))
        return false;

    const lone_trip trip = {kind, key_of_trip(router, number), from, to, search->distance_cm[from]};
    router->walked_ways.count = 0;
    if (!walk_alone(&router->walker, trip, &router->walked_ways, &router->waypoints))
        return false;
    const index_list *ways = &router->walked_ways;
    bool arrived = (ways->count > 0 ? map->net.ways[ways->items[ways->count - 1]].to : from) == to;
    router->walked = describe_path(&map->net, &router->walked_ways);
    router->trip = (wend_trip){
        from, to, arrived, router->settings.archetypes.items[kind].name, &router->walked, &router->shortest};
    return true;
}
