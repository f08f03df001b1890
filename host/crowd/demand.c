#include "crowd/demand.h"

#include "base/numbers.h"
#include "base/sort.h"
#include "kernels/random.h"

/* An agent who goes by sight aims at the middle of its goal's spot, so spots are short. */
enum { LONGEST_SPOT_CM = 2500 };

static position position_along(const wend_map *map, uint32_t id, double along_cm)
{
    return position_of(point_along(street_line(map, id), map->streets.items[id].point_count, along_cm / 100));
}

static bool cut_into_spots(pool *scratch, const wend_map *map, bool on_islands, spot_set *all)
{
    for (uint32_t id = 0; id < map->streets.count && (on_islands || street_component(map, id) == 0); id++) {
        uint64_t length_cm = map->streets.items[id].length_cm,
                 count = divide_up((uint32_t)length_cm, LONGEST_SPOT_CM);
        for (uint64_t i = 0; i < count; i++) {
            uint32_t start_cm = (uint32_t)(i * length_cm / count),
                     span_cm = (uint32_t)((i + 1) * length_cm / count) - start_cm;
            if (!PUSH(scratch, all->spots,
                      (spot_row){id, start_cm, span_cm, 0, position_along(map, id, start_cm + span_cm / 2.0)}))
                return false;
        }
    }
    return true;
}

/* A stretch of street weighs its length; fixed places, which have none, weigh alike. */
static uint32_t weight_of(spot_row spot)
{
    return most_of(spot.span_cm, 1);
}

static bool mark_spots(pool *memory, spot_set *set)
{
    if (!ALLOCATE(memory, set->marks, (size_t)set->spots.count + 1))
        return false;
    double total = 0, before = 0;
    for (uint32_t i = 0; i < set->spots.count; i++)
        total += weight_of(set->spots.items[i]);
    for (uint32_t i = 0; i < set->spots.count; i++) {
        before += weight_of(set->spots.items[i]);
        set->marks[i + 1] = (uint32_t)(before / total * UINT32_MAX);
    }
    return true;
}

/* Sorts and marks the spots, leaving out those in components that are not `served`, if that is given. */
static bool arrange_spots(pool *memory, pool *scratch, const wend_map *map, const spot_set *loose,
                          const bool *served, spot_set *set)
{
    keyed_index *order = NULL;
    uint32_t count = 0;
    if (!ALLOCATE(scratch, order, loose->spots.count) || !RESERVE(memory, set->spots, loose->spots.count))
        return false;
    box bounds = box_grown(box_around(map->points.items, map->points.count), 1);
    for (uint32_t i = 0; i < loose->spots.count; i++) {
        uint32_t component = street_component(map, loose->spots.items[i].street);
        if (!served || served[component])
            order[count++] = (keyed_index){
                (uint64_t)component << 32 | hilbert_index(bounds, point_of(loose->spots.items[i].centre)), i};
    }
    if (!sort_by_key(scratch, order, count))
        return false;
    for (uint32_t i = 0; i < count; i++)
        set->spots.items[set->spots.count++] = loose->spots.items[order[i].index];
    return mark_spots(memory, set);
}

/* Draws the scenario's number of places, anywhere along the streets. */
static bool draw_places(pool *scratch, const wend_map *map, const scenario *settings, spot_set *all,
                        spot_set *places, bool *served)
{
    if (!mark_spots(scratch, all))
        return false;
    for (uint32_t i = 0; i < settings->destinations; i++) {
        random_words words = draw_random(settings->seed, DRAW_DESTINATIONS, i, 0);
        spot_row place = all->spots.items[find_mark(all->marks, 0, all->spots.count, words.v[0])];
        place.start_cm += random_below(words.v[1], place.span_cm);
        place.span_cm = 0;
        place.centre = position_along(map, place.street, place.start_cm);
        served[street_component(map, place.street)] = true;
        if (!PUSH(scratch, places->spots, place))
            return false;
    }
    return true;
}

static bool place_spots(pool *memory, pool *scratch, const wend_map *map, const scenario *settings,
                        demand *trips)
{
    spot_set all = {0}, places = {0};
    if (!cut_into_spots(scratch, map, settings->islands, &all))
        return false;
    if (settings->destinations == 0) {
        bool arranged = arrange_spots(memory, scratch, map, &all, NULL, &trips->origins);
        trips->destinations = trips->origins;
        return arranged;
    }
    bool *served = NULL;
    return ALLOCATE(scratch, served, map->info.components) &&
           draw_places(scratch, map, settings, &all, &places, served) &&
           arrange_spots(memory, scratch, map, &all, served, &trips->origins) &&
           arrange_spots(memory, scratch, map, &places, NULL, &trips->destinations);
}

bool make_demand(pool *memory, const wend_map *map, const scenario *settings, demand *trips)
{
    *trips = (demand){0};
    pool scratch = new_pool(memory->context);
    bool placed = place_spots(memory, &scratch, map, settings, trips);
    pool_free(&scratch);
    return placed && make_districts(memory, map, settings->decay_m > 0 ? settings->decay_m : INFINITY, trips);
}
