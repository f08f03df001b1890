#include "demand/events.h"

#include "base/context.h"
#include "base/pool.h"
#include "demand/land_use.h"
#include "geometry/position.h"
#include "graph/coordinates.h"
#include "graph/local/anchor.h"
#include "graph/walking/walks.h"

#include <ctype.h>

/* Adds a spot that is just the point where someone would step onto a street. */
static bool add_exact_spot(pool *memory, ground *town, const char *text, demand *trips, street_point *found)
{
    point at;
    if (!parse_one_point(town->memory, town->map, text, &at) || !need_approaches(town))
        return false;
    foothold on = step_onto_street(&town->ways_in, (standpoint){.at = at}, FARTHEST_VENUE_M);
    if (on.street == NONE || is_closed_street(town->map, on.street))
        return fail(memory->context, WEND_BAD_INPUT,
                    on.street == NONE ? "no street is within %g m of %.80s"
                                      : "the nearest street within %g m of %.80s is not step-free",
                    FARTHEST_VENUE_M, text);
    *found = street_point_of(town->map, on);
    return PUSH(memory, trips->spots, (spot_row){found->street, found->along_cm, 0, position_of(on.at)});
}

static bool has_stations(const street_map *map)
{
    bool has_any = false;
    for (const venue *v = map->venues.items; v < map->venues.items + map->venues.count && !has_any; v++)
        has_any = v->weight > 0 && role_of_kind(map->text.items + v->kind) == ROLE_STATIONS;
    return has_any;
}

/* Each is a district of its own. */
typedef struct {
    index_list spots;
    LIST(double) weights; /* All are 1, since a district has only one. */
    LIST(district_row) districts;
    LIST(float) chances;
    district_tree tree;
    double total, total_m; /* Of the chances, and of each times its distance. */
} far_ends;

/* The upper half of its key is its place along a Z curve over the ground, in squares of 8 m. */
static bool add_far_end(pool *scratch, uint32_t spot, point anchor, double chance, double away_m,
                        far_ends *ends)
{
    uint64_t square = square_key(anchor, 8), key = 0;
    uint32_t number = ends->spots.count;
    for (uint32_t bit = 0; bit < 16; bit++)
        key |= (square >> bit & 1) << 2 * bit | (square >> (32 + bit) & 1) << (2 * bit + 1);
    ends->total += chance;
    ends->total_m += chance * away_m;
    return PUSH(scratch, ends->spots, spot) && PUSH(scratch, ends->weights, 1) &&
           PUSH(scratch, ends->chances, (float)chance) &&
           PUSH(scratch, ends->districts, (district_row){.first = number, .end = number + 1}) &&
           PUSH(scratch, ends->tree.order, (keyed_index){key << 32 | number, number});
}

/* The chances are taken against that of the nearest place, so that none comes to nothing just for being far. */
static bool weigh_far_ends(pool *memory, land_use *use, const walk_search *search, const char *kind,
                           double decay_m, demand *trips, far_ends *ends)
{
    const ground *town = use->town;
    const double *weights = weigh_spots(use, kind);
    uint32_t nearest_cm = FAR_CM;
    for (int pass = 0; weights && pass < 2; pass++)
        for (uint32_t i = 0; i < town->spots.count; i++) {
            spot_row spot = town->spots.items[i];
            uint32_t away_cm = weights[i] > 0 ? walk_to(search, middle_of_spot(spot)) : FAR_CM;
            nearest_cm = least_of(nearest_cm, away_cm);
            if (pass == 0 || away_cm == FAR_CM)
                continue;
            double chance = weights[i] * exp(-(double)(away_cm - nearest_cm) / 100 / decay_m);
            if (!add_far_end(town->memory, trips->spots.count, town->anchors[i], chance, away_cm / 100.0,
                             ends) ||
                !PUSH(memory, trips->spots, spot))
                return false;
        }
    return weights != NULL;
}

static bool add_far_point(pool *memory, ground *town, const walk_search *search, const char *text,
                          demand *trips, far_ends *ends)
{
    street_point there;
    if (!add_exact_spot(memory, town, text, trips, &there))
        return false;
    uint32_t away_cm = walk_to(search, there);
    return away_cm == FAR_CM ||
           add_far_end(town->memory, trips->spots.count - 1, (point){0, 0}, 1, away_cm / 100.0, ends);
}

static bool make_event_demand(pool *memory, land_use *use, walk_search *search, const scenario *settings,
                              const event *happening, account *told, demand *trips)
{
    ground *town = use->town;
    const char *to = happening->to ? text_of(settings, happening->to)
                                   : POOL_NAMES[has_stations(town->map) ? ROLE_STATIONS : ROLE_HOMES];
    bool is_a_point = to[strspn(to, "0123456789+-.eE, ")] == '\0' && !isalpha((unsigned char)*to);
    street_point here;
    far_ends ends = {0};
    if (!add_exact_spot(memory, town, text_of(settings, happening->at), trips, &here))
        return false;
    search_from_points(search, &here, 1, FAR_CM - 1);
    if (is_a_point ? !add_far_point(memory, town, search, to, trips, &ends)
                   : !weigh_far_ends(memory, use, search, to, happening->decay_m, trips, &ends))
        return false;
    if (ends.spots.count == 0)
        return fail(memory->context, WEND_BAD_INPUT, "no street joins it to \"%.80s\"", to);
    return add_destinations(memory, ends.spots.items, ends.weights.items, ends.spots.count, trips) &&
           add_tree(memory, town->memory, ends.districts.items, &ends.tree, &trips->zoning) &&
           add_zone(memory, ends.chances.items, 1, NONE, &ends.tree, &trips->zoning) &&
           add_origin(memory, (origin_row){.weight = 1}, ends.total_m / ends.total, trips->kinds, trips) &&
           (!told || happening->to ||
            note(memory, &told->notes, "The people of [event %s] are taken to %s %s.", happening->name,
                 happening->direction == LEAVE ? "go to" : "come from", to));
}

demand *make_event_demands(pool *memory, const street_map *map, const scenario *settings, account *told)
{
    pool scratch = new_pool(memory->context);
    ground town;
    land_use use = {.town = &town};
    walk_network walks;
    walk_search search;
    demand *made = NULL;
    bool going = ALLOCATE(memory, made, settings->events.count) &&
                 make_ground(&scratch, map, (ground_extent){.has_islands = true}, &town) &&
                 make_walk_network(&scratch, map, &walks) && make_walk_search(&scratch, &walks, &search);
    for (uint32_t i = 0; going && i < settings->events.count; i++)
        if (!(going = make_event_demand(memory, &use, &search, settings, &settings->events.items[i], told,
                                        &made[i])))
            locate_failure(memory->context, WEND_BAD_INPUT, "[event %s]", settings->events.items[i].name);
    pool_free(&scratch);
    return going ? made : NULL;
}
