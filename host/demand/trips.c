#include "demand/trips.h"

#include "base/context.h"
#include "base/pool.h"
#include "demand/districts.h"
#include "demand/losses.h"
#include "demand/stock_trips.h"
#include "demand/timetable.h"
#include "demand/trip_table.h"
#include "kernels/common/random.h"

#include <math.h>
#include <strings.h>

/* Some number of spots, drawn by their weights. NULL on failure. */
static const double *draw_destinations(const ground *town, const double *weights, uint64_t seed, uint64_t count)
{
    demand all = {0};
    double *drawn = NULL;
    if (!add_destinations(town->memory, town->order, weights, town->spots.count, &all) ||
        !ALLOCATE(town->memory, drawn, town->spots.count))
        return NULL;
    for (uint32_t i = 0; i < count; i++) /* Only the marks are of use, which are in the order of the weights. */
        drawn[find_mark(all.destination_marks.items, 0, town->spots.count,
                        draw_random(seed, DRAW_DESTINATIONS, i, 0).v[0])]++;
    return drawn;
}

/* Kinds that choose among the same places in the same way share their zones. */
static bool choose_alike(const scenario *settings, const trip_kind *one, const trip_kind *other)
{
    return one == other ||
           (other->share > 0 && !other->table && one->rate > 0 && other->rate > 0 &&
            one->destinations + other->destinations == 0 && one->decay_m == other->decay_m &&
            one->reach_m == other->reach_m && one->reach_m > 0 && one->reach_m <= 6 * one->decay_m &&
            strcasecmp(text_of(settings, one->to), text_of(settings, other->to)) == 0);
}

enum { BEFORE, AFTER };

typedef struct {
    pool *memory;
    const scenario *settings;
    account *told;
    land_use use;
    ground grounds[2]; /* The second of each of these is only for an edit. */
    demand *made[2];
    outlook *outlooks[2][MOST_MEMBERS];
    overlay edit;
    bool is_mendable;

} demand_maker;

/* Gives outlooks to a kind, and to the later ones that choose alike. */
static bool find_outlooks(demand_maker *maker, uint32_t number)
{
    const scenario *settings = maker->settings;
    const trip_kind *kind = &settings->trips.items[number];
    const ground *town = &maker->grounds[BEFORE];
    double *origins = NULL;
    outlook *before = NULL, *after = NULL;
    if (!ALLOCATE(town->memory, before, town->spots.count) ||
        !ALLOCATE(town->memory, origins, town->spots.count) ||
        (maker->made[AFTER] && !ALLOCATE(town->memory, after, town->spots.count)))
        return false;
    for (uint32_t k = number; k < settings->trips.count; k++) {
        if (!choose_alike(settings, kind, &settings->trips.items[k]))
            continue;
        const double *from = weigh_spots(&maker->use, text_of(settings, settings->trips.items[k].from));
        if (!from)
            return false;
        for (uint32_t i = 0; i < town->spots.count; i++)
            origins[i] += from[i];
        maker->outlooks[BEFORE][k] = before;
        maker->outlooks[AFTER][k] = after;
    }
    const double *to = weigh_spots(&maker->use, text_of(settings, kind->to));
    to = to && kind->destinations > 0 ? draw_destinations(town, to, settings->seed, kind->destinations) : to;
    bool added =
        to &&
        add_districts(maker->memory, town, (destination_choice){kind, origins, to, NULL, maker->is_mendable},
                      before, maker->made[BEFORE]) &&
        (!after ||
         add_districts(maker->memory, &maker->grounds[AFTER],
                       (destination_choice){kind, origins, to, before, false}, after, maker->made[AFTER]));
    pool_release(town->memory, origins);
    return added;
}

/* People walk more where there is more to walk to. A kind with a rate may have no trips here, as where no home
 * is near a shop. An edit changes where they go, but not who sets out. */
static bool add_by_weights(demand_maker *maker, uint32_t number)
{
    const trip_kind *kind = &maker->settings->trips.items[number];
    const ground *town = &maker->grounds[BEFORE];
    const double *from = weigh_spots(&maker->use, text_of(maker->settings, kind->from));
    if (!from || (!maker->outlooks[BEFORE][number] && !find_outlooks(maker, number)))
        return false;
    double within_reach = NAN, keenness = 0; /* Of the latest zone. */
    for (const uint32_t *spot = town->order; spot < town->order + town->spots.count; spot++) {
        outlook own = maker->outlooks[BEFORE][number][*spot];
        if (own.zone == NONE || !(from[*spot] > 0))
            continue;
        if (own.within_reach != within_reach) {
            within_reach = own.within_reach;
            keenness = pow(within_reach, kind->elasticity) * within_reach / (within_reach + kind->saturation);
        }
        origin_row origin = {*spot, NONE, town->lucks[*spot], (float)(from[*spot] * keenness)};
        for (int when = BEFORE; when <= (maker->made[AFTER] ? AFTER : BEFORE); when++) {
            origin.zone = maker->outlooks[when][number][*spot].zone;
            if (!add_origin(maker->memory, origin, own.mean_m, &maker->made[when]->kinds[number],
                            maker->made[when]))
                return false;
        }
    }
    return maker->made[BEFORE]->kinds[number].weight > 0 || kind->rate > 0 ||
           fail(maker->memory->context, WEND_BAD_INPUT, "no street joins any of its origins to a destination");
}

static bool add_kind(demand_maker *maker, uint32_t number)
{
    const trip_kind *kind = &maker->settings->trips.items[number];
    for (int when = BEFORE; when <= AFTER && maker->made[when]; when++) {
        kind_demand *own = &maker->made[when]->kinds[number];
        own->first_origin = own->end_origin = maker->made[when]->origins.count;
    }
    if (!(kind->share > 0))
        return true;
    return kind->table ? add_trip_table(maker->memory, &maker->grounds[BEFORE], maker->settings, number,
                                        maker->told, maker->made)
                       : add_by_weights(maker, number);
}

static bool add_kinds(demand_maker *maker)
{
    wend_context *context = maker->memory->context;
    for (uint32_t k = 0; k < maker->settings->trips.count; k++)
        if (!add_kind(maker, k)) {
            if (context->status == WEND_BAD_INPUT)
                locate_failure(context, WEND_BAD_INPUT, "[trips %s]", maker->settings->trips.items[k].name);
            return false;
        }
    return maker->made[BEFORE]->origins.count > 0 ||
           fail(context, WEND_BAD_INPUT, "there are no trips: no origin has a destination within reach");
}

land_use land_use_for(const street_map *map, const double *prominence, const scenario *settings, ground *town)
{
    return (land_use){.town = town,
                      .prominence = trips_need_prominence(map, settings) ? prominence : NULL,
                      .ranks_whole_map = settings->rank_whole_map};
}

static bool lay_ground(pool *scratch, demand_maker *maker, const street_map *map, const street_map *edited)
{
    enum { USUAL_KINDS = 8 }; /* Room that is not used costs nothing, and growing would copy the table. */
    if (!make_ground(scratch, map, (ground_extent){maker->settings->islands, edited}, &maker->grounds[BEFORE]))
        return false;
    const ground *town = &maker->grounds[BEFORE];
    if (edited && (!make_overlay(scratch, edited, &maker->edit) ||
                   !carry_ground(&maker->grounds[BEFORE], &maker->edit, &maker->grounds[AFTER])))
        return false;
    for (int when = BEFORE; when <= AFTER && maker->made[when]; when++) {
        *maker->made[when] = (demand){.seed = maker->settings->seed};
        if (!APPEND_LIST(maker->memory, maker->made[when]->spots, maker->grounds[when].spots) ||
            !RESERVE(maker->memory, maker->made[when]->origins,
                     (size_t)town->spots.count * least_of((uint32_t)maker->settings->trips.count, USUAL_KINDS)))
            return false;
    }
    return true;
}

static bool make_tables(pool *scratch, demand_maker *maker, const street_map *map, const street_map *edited,
                        const double *prominence)
{
    const scenario *settings = maker->settings;
    account own = {0};
    maker->use = land_use_for(map, prominence, settings, &maker->grounds[BEFORE]);
    maker->use.told = maker->told ? &own : NULL;
    if (!lay_ground(scratch, maker, map, edited) || !add_kinds(maker) ||
        (!goes_by_rates(settings) && !count_stock_trips(&maker->use, &maker->made[BEFORE]->town_trips)))
        return false;
    if (edited) {
        maker->made[AFTER]->town_trips = maker->made[BEFORE]->town_trips;
        if (!count_losses(maker->memory, &maker->grounds[BEFORE], &maker->edit, maker->made[BEFORE],
                          maker->made[AFTER]))
            return false;
    }
    return !maker->told ||
           (account_for_land_use(&maker->use, settings->people == ESTIMATED && !settings->calibrated) &&
            add_account(maker->memory, maker->told, &own));
}

bool make_demand(pool *memory, const street_map *map, const double *prominence, const scenario *settings,
                 account *told, demand *trips)
{
    pool scratch = new_pool(memory->context);
    demand_maker maker = {.memory = memory, .settings = settings, .told = told, .made = {trips, NULL}};
    bool made = make_tables(&scratch, &maker, map, NULL, prominence);
    pool_free(&scratch);
    return made;
}

bool make_mendable_demand(pool *memory, const street_map *map, const double *prominence,
                          const scenario *settings, account *told, demand *trips)
{
    pool scratch = new_pool(memory->context);
    demand_maker maker = {
        .memory = memory, .settings = settings, .told = told, .made = {trips, NULL}, .is_mendable = true};
    bool made = make_tables(&scratch, &maker, map, NULL, prominence);
    pool_free(&scratch);
    return made;
}

bool make_edited_demand(pool *memory, const street_map *map, const double *prominence, const scenario *settings,
                        account *told, demand *before, demand *after)
{
    pool scratch = new_pool(memory->context);
    demand_maker maker = {.memory = memory, .settings = settings, .told = told, .made = {before, after}};
    bool made = make_tables(&scratch, &maker, map->base, map, prominence);
    pool_free(&scratch);
    return made;
}

/* Streets stand in for work and shops by their prominence, unless the user has given all of those. */
static bool weighs_by_prominence(const street_map *map, const char *name)
{
    venue_role role = strcasecmp(name, POOL_NAMES[ROLE_WORK]) == 0    ? ROLE_WORK
                      : strcasecmp(name, POOL_NAMES[ROLE_SHOPS]) == 0 ? ROLE_SHOPS
                                                                      : ROLE_NONE;
    return role == ROLE_NONE ? strcasecmp(name, "prominent") == 0 : !is_all_given(map, role);
}

bool trips_need_prominence(const street_map *map, const scenario *settings)
{
    bool needs = false;
    for (const trip_kind *kind = settings->trips.items; kind < settings->trips.items + settings->trips.count;
         kind++)
        needs = needs || (kind->share > 0 && !kind->table &&
                          (weighs_by_prominence(map, text_of(settings, kind->from)) ||
                           weighs_by_prominence(map, text_of(settings, kind->to))));
    return needs;
}

double longest_trip_m(const scenario *settings)
{
    static const double BEYOND_ZONES =
        1.1; /* The reach is measured between the middles of zones and districts. */
    double longest_m = 0;
    for (const trip_kind *kind = settings->trips.items; kind < settings->trips.items + settings->trips.count;
         kind++)
        longest_m =
            fmax(longest_m, kind->reach_m > 0 && !kind->table ? BEYOND_ZONES * kind->reach_m : INFINITY);
    return longest_m;
}
