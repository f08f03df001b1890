#include "appraise/savings.h"

#include "appraise/site_survey.h"
#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "geometry/position.h"
#include "geometry/projection.h"
#include "graph/coordinates.h"

static const double SAME_PLACE_M = 1.5, LEAST_CHANGE_S = 1;

typedef struct {
    pool scratch;
    const trip_pattern *pattern;
    const street_map *maps[2];
    street_point *moved; /* Each site, on the second map... */
    uint32_t *access_cm; /* ...and how far it is from there, if its own street has gone. */
    point *places;       /* Each site, in the second map's local metres. */
    point_list changes;  /* The same for the streets that only one map has. */
    double longest_change_m;
    point centre; /* Of the first map. */
    sited_map sited[2];
    site_survey *surveys[2];
    double *gained_m, *cut_off; /* For each site: by all its trips in an hour. */
} savings_job;

static point *carry_over(pool *memory, const street_map *from, const street_map *to, point *points,
                         uint32_t count)
{
    if (distance(from->source.centre, to->source.centre) == 0 &&
        distance(from->source.units, to->source.units) == 0)
        return points;
    point *placed = in_source_coordinates(memory, from, points, count);
    return placed && to_local_metres(memory->context, &to->source, placed, count) ? placed : NULL;
}

static bool is_same_town(savings_job *job)
{
    point *centre = carry_over(&job->scratch, job->maps[0], job->maps[1], &job->centre, 1);
    return centre && (distance(*centre, (point){0, 0}) < MOST_REACH_M ||
                      fail(job->scratch.context, WEND_BAD_INPUT, "the runs are of different towns"));
}

/* The same for streets that take the same time between the same places, whichever way they are drawn. */
static uint64_t key_of_walks(const street_map *map, uint32_t id)
{
    const street *s = &map->streets.items[id];
    uint64_t key = 0;
    for (uint32_t way = 0; way < 2; way++) {
        position end = position_of(map->junctions.items[way ? s->to : s->from].at);
        key += hash_bytes(walk_along(map, id, way * s->length_cm, (1 - way) * s->length_cm), &end, sizeof end);
    }
    return key;
}

static bool list_changes(savings_job *job, int side)
{
    const street_map *map = job->maps[side], *other = job->maps[!side];
    keyed_index *keys = NULL;
    point_list own = {0};
    if (!ALLOCATE(&job->scratch, keys, other->streets.count))
        return false;
    for (uint32_t id = 0; id < other->streets.count; id++)
        keys[id].key = key_of_walks(other, id);
    if (!sort_by_key(&job->scratch, keys, other->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        uint32_t at = find_key(keys, other->streets.count, key_of_walks(map, id));
        if (at < other->streets.count && keys[at].key == key_of_walks(map, id))
            continue;
        job->longest_change_m = fmax(job->longest_change_m, map->length_m[id]);
        if (!PUSH(&job->scratch, own, map->junctions.items[map->streets.items[id].from].at))
            return false;
    }
    return own.count == 0 ||
           ((own.items = carry_over(&job->scratch, map, job->maps[1], own.items, own.count)) &&
            APPEND_LIST(&job->scratch, job->changes, own));
}

typedef struct {
    const street_map *map;
    int level;
} level_match;

static bool is_on_level(const void *user, uint32_t id)
{
    const level_match *match = user;
    return match->map->streets.items[id].traits.level == match->level;
}

static bool move_sites(savings_job *job)
{
    const trip_pattern *pattern = job->pattern;
    uint32_t count = pattern->sites.count;
    approaches ways_in;
    if (!ALLOCATE(&job->scratch, job->moved, count) || !ALLOCATE(&job->scratch, job->access_cm, count) ||
        !ALLOCATE(&job->scratch, job->places, count) ||
        !make_approaches(&job->scratch, job->maps[1], job->maps[1]->streets.count, &ways_in))
        return false;
    for (uint32_t i = 0; i < count; i++)
        job->places[i] = place_of_street_point(job->maps[0], pattern->sites.items[i]);
    job->places = carry_over(&job->scratch, job->maps[0], job->maps[1], job->places, count);
    for (uint32_t i = 0; job->places && i < count; i++) {
        const level_match match = {job->maps[1],
                                   job->maps[0]->streets.items[pattern->sites.items[i].street].traits.level};
        foothold on = find_foothold(&ways_in.streets, job->places[i], SAME_PLACE_M,
                                    (street_filter){.allows = is_on_level, .user = &match});
        if (on.street == NONE) {
            on = step_onto_street(&ways_in, (standpoint){.at = job->places[i], .level = match.level},
                                  FARTHEST_VENUE_M);
            job->access_cm[i] = on.street == NONE ? 0 : (uint32_t)(100 * distance(on.at, job->places[i]));
        }
        job->moved[i] = on.street == NONE ? (street_point){NONE, 0} : street_point_of(job->maps[1], on);
    }
    return job->places != NULL;
}

static uint32_t piece_of_point(const street_map *map, street_point at)
{
    return at.street == NONE ? NONE : piece_at(map, map->streets.items[at.street].from);
}

/* Of the trips that a site used to send, those to places that no street leads to any more. It is all of them if
 * nothing is left within reach. */
static double share_cut_off(const savings_job *job, const site_survey *before, const site_survey *after,
                            const trip_choice *choice)
{
    double all = sum_pulls(before, choice), parted = 0;
    uint32_t own_piece = piece_of_point(job->maps[1], after->from);
    if (!(all > 0) || !(sum_pulls(after, choice) > 0))
        return all > 0;
    for (const uint32_t *site = before->reached.items; site < before->reached.items + before->reached.count;
         site++)
        if (piece_of_point(job->maps[1], job->moved[*site]) != own_piece)
            parted += choice->pull[*site] * closeness_at(choice, before->away_cm[*site]);
    return parted / all;
}

static bool is_near_a_change(const savings_job *job, uint32_t site)
{
    double reach_m = job->pattern->reach_cm / 100.0 + job->longest_change_m;
    for (uint32_t i = 0; i < job->changes.count; i++)
        if (distance(job->changes.items[i], job->places[site]) <= reach_m)
            return true;
    return false;
}

static void appraise_site(const savings_job *job, uint32_t site, const site_survey *before, site_survey *after)
{
    const trip_pattern *pattern = job->pattern;
    for (const uint32_t *other = after->reached.items; other < after->reached.items + after->reached.count;
         other++)
        after->away_cm[*other] += *other == site ? 0 : job->access_cm[site] + job->access_cm[*other];
    for (const trip_choice *choice = pattern->choices; choice < pattern->choices + pattern->choice_count;
         choice++)
        if (choice->per_hour[site] > 0) {
            job->gained_m[site] += choice->per_hour[site] *
                                   logsum_gain_m(choice, sum_pulls(before, choice), sum_pulls(after, choice));
            job->cut_off[site] += choice->per_hour[site] * share_cut_off(job, before, after, choice);
        }
    for (uint32_t i = pattern->first_fixed[site]; i < pattern->first_fixed[site + 1]; i++) {
        fixed_trips trips = pattern->fixed.items[i];
        if (after->away_cm[trips.to] >= FAR_CM)
            job->cut_off[site] += trips.per_hour;
        else
            job->gained_m[site] +=
                trips.per_hour * ((double)before->away_cm[trips.to] - after->away_cm[trips.to]) / 100;
    }
}

static bool appraise_sites(void *shared, uint32_t worker, uint32_t bundle)
{
    const savings_job *job = shared;
    const trip_pattern *pattern = job->pattern;
    site_survey *before = &job->surveys[0][worker], *after = &job->surveys[1][worker];
    street_point from[2][LANES] = {0};
    uint32_t sites[LANES], count = 0;
    for (uint32_t site = LANES * bundle; site < least_of(LANES * (bundle + 1), pattern->sites.count); site++)
        if (pattern->per_hour[site] > 0 && is_near_a_change(job, site)) {
            from[0][count] = pattern->sites.items[site];
            from[1][count] = job->moved[site];
            sites[count++] = site;
        }
    survey_sites(before, from[0], count, pattern->reach_cm);
    survey_sites(after, from[1], count, pattern->reach_cm);
    for (uint32_t lane = 0; lane < count; lane++) {
        take_lane(before, lane);
        take_lane(after, lane);
        appraise_site(job, sites[lane], before, after);
    }
    return true;
}

static double seconds_saved(const savings_job *job, uint32_t site)
{
    return job->pattern->per_hour[site] > 0 ? job->gained_m[site] / job->pattern->per_hour[site] / WALKING_M_S
                                            : NAN;
}

static void sum_savings(const savings_job *job, time_savings *savings)
{
    const trip_pattern *pattern = job->pattern;
    for (uint32_t site = 0; site < pattern->sites.count; site++) {
        double minutes = job->gained_m[site] / WALKING_M_S / 60;
        bool gains = seconds_saved(job, site) >= LEAST_CHANGE_S,
             loses = seconds_saved(job, site) <= -LEAST_CHANGE_S;
        savings->minutes_gained += fmax(minutes, 0);
        savings->minutes_lost += fmax(-minutes, 0);
        savings->residents_gaining += gains * pattern->residents[site];
        savings->residents_losing += loses * pattern->residents[site];
        savings->trips_gaining += gains * pattern->per_hour[site];
        savings->trips_losing += loses * pattern->per_hour[site];
        savings->trips_cut_off += job->cut_off[site];
    }
}

/* Each street takes the saving of the site that its middle belonged to. */
static bool spread_over_streets(savings_job *job, double *seconds_a_trip)
{
    const ground *town = &job->pattern->town;
    const street_map *after = job->maps[1];
    point *middles = NULL;
    locator finder;
    if (!ALLOCATE(&job->scratch, middles, after->streets.count) ||
        !make_locator(&job->scratch, town->map, town->street_count, &finder))
        return false;
    for (uint32_t id = 0; id < after->streets.count; id++)
        middles[id] = foothold_along(after, id, 0.5).at;
    middles = carry_over(&job->scratch, after, town->map, middles, after->streets.count);
    for (uint32_t id = 0; middles && id < after->streets.count; id++) {
        foothold on = find_foothold(&finder, middles[id], SAME_PLACE_M, (street_filter){0});
        seconds_a_trip[id] =
            on.street == NONE ? NAN : seconds_saved(job, job->pattern->site_of_spot[spot_under(town, on)]);
    }
    return middles != NULL;
}

bool find_savings(const trip_pattern *before, const street_map *after, time_savings *savings,
                  double *seconds_a_trip)
{
    wend_context *context = after->memory.context;
    uint32_t count = before->sites.count;
    savings_job job = {.scratch = new_pool(context), .pattern = before, .maps = {before->town.map, after}};
    bool found = is_same_town(&job) && list_changes(&job, 0) && list_changes(&job, 1) && move_sites(&job) &&
                 ALLOCATE(&job.scratch, job.gained_m, count) && ALLOCATE(&job.scratch, job.cut_off, count);
    for (int side = 0; found && side < 2; side++)
        found = make_sited_map(&job.scratch, job.maps[side], side ? job.moved : before->sites.items, count,
                               &job.sited[side]) &&
                (job.surveys[side] = make_site_surveys(&job.scratch, &job.sited[side]));
    found = found &&
            run_in_parallel(context, (parallel_loop){"timing walks", "blocks", divide_up(count, LANES),
                                                     appraise_sites, &job}) &&
            spread_over_streets(&job, seconds_a_trip);
    if (found)
        sum_savings(&job, savings);
    free_site_surveys(context, job.surveys[0]);
    free_site_surveys(context, job.surveys[1]);
    pool_free(&job.scratch);
    return found;
}
