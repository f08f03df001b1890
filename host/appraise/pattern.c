#include "appraise/pattern.h"

#include "base/context.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "demand/timetable.h"
#include "demand/trips.h"
#include "geometry/position.h"

#include <strings.h>

enum { SITE_PATCH_SIZE = 2 }; /* Squares of 100 m. */
static const double REACH_IN_DECAYS = 8, NEXT_TO_NO_DECAY_M = 1e6;

typedef struct {
    pool *memory;
    const scenario *settings;
    trip_pattern *pattern;
    land_use use;
    demand tables;
    timetable times;
    double scale;                      /* From the estimate to the scenario's people. */
    const double *pulls[MOST_MEMBERS]; /* For each kind that is not a table: for each spot. */
    double *importance;                /* For each spot: its share of the trips' ends. */
    bool *stands_alone;                /* For each spot: whether a table names it. */
} pattern_maker;

static double trips_from(const pattern_maker *maker, uint32_t k, uint32_t origin)
{
    return maker->scale * (maker->times.outward[k] + maker->times.back[k]) *
           maker->tables.origins.items[origin].weight / maker->tables.kinds[k].weight;
}

/* Calls `visit` for each destination of a table's origin, with its share of that origin's trips. */
typedef bool pair_visitor(pattern_maker *maker, uint32_t from_spot, uint32_t to_spot, double per_hour,
                          void *user);

static bool visit_pairs(pattern_maker *maker, pair_visitor *visit, void *user)
{
    const demand *tables = &maker->tables;
    const uint32_t *marks = tables->destination_marks.items;
    for (uint32_t k = 0; k < maker->settings->trips.count; k++)
        for (uint32_t o = tables->kinds[k].first_origin;
             maker->settings->trips.items[k].table && o < tables->kinds[k].end_origin; o++) {
            zone_row zone = tables->zoning.zones.items[tables->origins.items[o].zone];
            for (uint32_t d = 0; d < zone.district_count; d++) {
                district_row run = zone.districts[d];
                double per_hour = trips_from(maker, k, o) *
                                  share_of_district(&tables->zoning, tables->origins.items[o].zone, d);
                for (uint32_t i = run.first; i < run.end; i++)
                    if (!visit(maker, tables->origins.items[o].spot, tables->destinations.items[i],
                               per_hour * (marks[i + 1] - marks[i]) /
                                   most_of(marks[run.end] - marks[run.first], 1),
                               user))
                        return false;
            }
        }
    return true;
}

static bool mark_pair(pattern_maker *maker, uint32_t from_spot, uint32_t to_spot, double per_hour, void *user)
{
    (void)per_hour, (void)user;
    maker->stands_alone[from_spot] = maker->stands_alone[to_spot] = true;
    return true;
}

static bool weigh_importance(pattern_maker *maker)
{
    const demand *tables = &maker->tables;
    uint32_t count = maker->pattern->town.spots.count;
    if (!ALLOCATE(maker->memory, maker->importance, count) ||
        !ALLOCATE(maker->memory, maker->stands_alone, count))
        return false;
    for (uint32_t k = 0; k < maker->settings->trips.count; k++) {
        const trip_kind *kind = &maker->settings->trips.items[k];
        if (kind->table || !(tables->kinds[k].weight > 0))
            continue;
        const double *pulls = maker->pulls[k] = weigh_spots(&maker->use, text_of(maker->settings, kind->to));
        double total = 0, per_hour = 0;
        if (!pulls)
            return false;
        for (uint32_t o = tables->kinds[k].first_origin; o < tables->kinds[k].end_origin; o++) {
            maker->importance[tables->origins.items[o].spot] += trips_from(maker, k, o);
            per_hour += trips_from(maker, k, o);
        }
        for (uint32_t i = 0; i < count; i++)
            total += pulls[i];
        for (uint32_t i = 0; i < count; i++)
            maker->importance[i] += per_hour * pulls[i] / total;
    }
    return visit_pairs(maker, mark_pair, NULL);
}

/* A patch's site is its spot that lies nearest to the middle of its trips' ends. */
static bool add_site(pattern_maker *maker, const uint32_t *spots, uint32_t count)
{
    trip_pattern *pattern = maker->pattern;
    const spot_row *all = pattern->town.spots.items;
    point sum = {0, 0};
    double total = 0, least_m = INFINITY;
    uint32_t nearest = *spots;
    for (uint32_t i = 0; i < count; i++) {
        sum = moved(sum, point_of(all[spots[i]].centre), maker->importance[spots[i]] + 1e-12);
        total += maker->importance[spots[i]] + 1e-12;
    }
    for (uint32_t i = 0; i < count; i++) {
        double away_m = distance(point_of(all[spots[i]].centre), moved((point){0, 0}, sum, 1 / total));
        if (away_m < least_m)
            least_m = away_m, nearest = spots[i];
        pattern->site_of_spot[spots[i]] = pattern->sites.count;
    }
    return PUSH(maker->memory, pattern->sites, middle_of_spot(all[nearest]));
}

static bool choose_sites(pattern_maker *maker)
{
    const ground *town = &maker->pattern->town;
    bool going = ALLOCATE(maker->memory, maker->pattern->site_of_spot, town->spots.count);
    for (uint32_t first = 0, end = 1; going && first < town->spots.count; first = end++) {
        while (end < town->spots.count && town->new_patches[end] <= SITE_PATCH_SIZE)
            end++;
        going = add_site(maker, town->order + first, end - first);
    }
    for (uint32_t spot = 0; going && spot < town->spots.count; spot++)
        going = !maker->stands_alone[spot] || add_site(maker, &spot, 1);
    return going;
}

static trip_choice *start_choice(pattern_maker *maker, const trip_kind *kind, const double *pulls)
{
    trip_pattern *pattern = maker->pattern;
    double decay_m = kind->decay_m > 0 ? kind->decay_m : NEXT_TO_NO_DECAY_M;
    trip_choice *choice = &pattern->choices[pattern->choice_count++];
    *choice = (trip_choice){
        .decay_m = decay_m,
        .reach_m = (uint32_t)fmin(fmin(kind->reach_m > 0 ? kind->reach_m : INFINITY, REACH_IN_DECAYS * decay_m),
                                  pattern->town.map->info.total_length_m)};
    if (!ALLOCATE(maker->memory, choice->closeness, (size_t)choice->reach_m + 1) ||
        !ALLOCATE(maker->memory, choice->pull, pattern->sites.count) ||
        !ALLOCATE(maker->memory, choice->per_hour, pattern->sites.count))
        return NULL;
    for (uint32_t metres = 0; metres <= choice->reach_m; metres++)
        choice->closeness[metres] = (float)exp(-(metres + 0.5) / decay_m);
    for (uint32_t spot = 0; spot < pattern->town.spots.count; spot++)
        choice->pull[pattern->site_of_spot[spot]] += (float)pulls[spot];
    pattern->reach_cm = most_of(pattern->reach_cm, (uint32_t)fmin(100.0 * choice->reach_m, FAR_CM - 1));
    return choice;
}

static bool add_choices(pattern_maker *maker)
{
    trip_pattern *pattern = maker->pattern;
    const trip_kind *kinds = maker->settings->trips.items;
    trip_choice *choice_of[MOST_MEMBERS] = {NULL};
    for (uint32_t k = 0; k < maker->settings->trips.count; k++) {
        for (uint32_t earlier = 0; earlier < k; earlier++)
            if (choice_of[earlier] && maker->pulls[k] == maker->pulls[earlier] &&
                kinds[k].decay_m == kinds[earlier].decay_m && kinds[k].reach_m == kinds[earlier].reach_m)
                choice_of[k] = choice_of[earlier];
        if (maker->pulls[k] && !choice_of[k] &&
            !(choice_of[k] = start_choice(maker, &kinds[k], maker->pulls[k])))
            return false;
        for (uint32_t o = maker->tables.kinds[k].first_origin; o < maker->tables.kinds[k].end_origin; o++) {
            uint32_t site = pattern->site_of_spot[maker->tables.origins.items[o].spot];
            pattern->per_hour[site] += trips_from(maker, k, o);
            if (choice_of[k])
                choice_of[k]->per_hour[site] += trips_from(maker, k, o);
        }
    }
    return true;
}

/* The first pass counts each site's pairs, and the second puts them in their places. */
static bool place_pair(pattern_maker *maker, uint32_t from_spot, uint32_t to_spot, double per_hour,
                       void *is_counting)
{
    trip_pattern *pattern = maker->pattern;
    uint32_t *first = pattern->first_fixed + pattern->site_of_spot[from_spot];
    if (is_counting)
        first[2]++;
    else
        pattern->fixed.items[first[1]++] = (fixed_trips){pattern->site_of_spot[to_spot], per_hour};
    return true;
}

static bool add_fixed_trips(pattern_maker *maker)
{
    trip_pattern *pattern = maker->pattern;
    if (!ALLOCATE(maker->memory, pattern->first_fixed, (size_t)pattern->sites.count + 2) ||
        !visit_pairs(maker, place_pair, maker))
        return false;
    for (uint32_t site = 0; site < pattern->sites.count; site++)
        pattern->first_fixed[site + 2] += pattern->first_fixed[site + 1];
    if (!RESERVE(maker->memory, pattern->fixed, pattern->first_fixed[pattern->sites.count + 1]))
        return false;
    pattern->fixed.count = pattern->first_fixed[pattern->sites.count + 1];
    pattern->reach_cm = pattern->fixed.count > 0 ? FAR_CM - 1 : pattern->reach_cm;
    return visit_pairs(maker, place_pair, NULL);
}

bool make_trip_pattern(pool *memory, const street_map *map, const double *prominence, const scenario *settings,
                       account *told, trip_pattern *pattern)
{
    *pattern = (trip_pattern){0};
    pattern_maker maker = {.memory = memory,
                           .settings = settings,
                           .pattern = pattern,
                           .use = land_use_for(map, prominence, settings, &pattern->town)};
    if (!make_demand(memory, map, prominence, settings, told, &maker.tables) ||
        !make_timetable(memory->context, settings, &maker.tables, settings->hour, &maker.times) ||
        !make_ground(memory, map, (ground_extent){.has_islands = settings->islands}, &pattern->town))
        return false;
    maker.scale = settings->people == ESTIMATED || !(maker.times.people > 0)
                      ? 1
                      : (double)settings->people / maker.times.people;
    const double *homes = weigh_spots(&maker.use, POOL_NAMES[ROLE_HOMES]);
    if (!homes || !weigh_importance(&maker) || !choose_sites(&maker) ||
        !ALLOCATE(memory, pattern->residents, pattern->sites.count) ||
        !ALLOCATE(memory, pattern->per_hour, pattern->sites.count))
        return false;
    for (uint32_t spot = 0; spot < pattern->town.spots.count; spot++)
        pattern->residents[pattern->site_of_spot[spot]] += homes[spot];
    return add_choices(&maker) && add_fixed_trips(&maker);
}
