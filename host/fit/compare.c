#include "fit/compare.h"

#include "base/context.h"
#include "base/numbers.h"
#include "base/pool.h"
#include "base/structures/sort.h"
#include "fit/paired_noise.h"
#include "fit/statistics.h"
#include "geometry/position.h"
#include "graph/coordinates.h"
#include "graph/locator.h"

#include <stdlib.h>

static const double SAME_PLACE_M = 1.5, PROBE_SPACING_M = 10;
static const double FLUKE_RATE = 0.01;

enum { UNCHANGED, BUSIER, QUIETER, ADDED, REMOVED };
static const char *const VERDICTS[] = {"unchanged", "busier", "quieter", "new", "removed", NULL};

enum { BEFORE, AFTER, CHANGE, PERCENT, NOISE, Z_SCORE, VERDICT, COLUMNS };

typedef struct {
    pool *memory;
    street_map *maps[2]; /* The second gets the removed streets. */
    run_record runs[2];
    locator finders[2];
    keyed_index *by_shape[2];
    uint32_t street_counts[2]; /* Before the removed ones are added. */
    double *values[COLUMNS];
    bool is_same_map;
} comparer;

/* The same for a street whichever way it is drawn, and whatever its number. */
static uint64_t key_of_shape(const street_map *map, uint32_t id)
{
    const street *s = &map->streets.items[id];
    uint64_t key = s->length_cm + ((uint64_t)(uint16_t)s->traits.level << 32);
    for (uint32_t i = 0; i < s->point_count; i++) {
        position at = position_of(street_line(map, id)[i]);
        key += hash_bytes(0, &at, sizeof at);
    }
    return key;
}

static bool index_shapes(comparer *job, int side)
{
    const street_map *map = job->maps[side];
    job->street_counts[side] = map->streets.count;
    if (!ALLOCATE(job->memory, job->by_shape[side], map->streets.count))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++)
        job->by_shape[side][id] = (keyed_index){key_of_shape(map, id), id};
    return sort_by_key(job->memory, job->by_shape[side], map->streets.count) &&
           make_locator(job->memory, map, map->streets.count, &job->finders[side]);
}

/* The street of the other run that has the very same line, or NONE. Of several, it has the same sources too. */
static uint32_t find_same_street(const comparer *job, int side, uint32_t id)
{
    const street_map *map = job->maps[side], *other = job->maps[!side];
    const keyed_index *shapes = job->by_shape[!side];
    uint64_t key = key_of_shape(map, id);
    uint32_t found = NONE;
    for (uint32_t i = find_key(shapes, job->street_counts[!side], key);
         i < job->street_counts[!side] && shapes[i].key == key; i++)
        if (found == NONE || strcmp(map->text.items + map->streets.items[id].source_ids,
                                    other->text.items + other->streets.items[shapes[i].index].source_ids) == 0)
            found = shapes[i].index;
    return found;
}

typedef struct {
    const street_map *map;
    street_traits traits;
} level_match;

static bool is_on_same_level(const void *user, uint32_t id)
{
    const level_match *match = user;
    street_traits own = match->map->streets.items[id].traits;
    bool is_only_proposed =
        match->traits.flags & ~own.flags & IS_PROPOSED; /* It is new, whatever it lies beside. */
    return !is_only_proposed &&
           (own.level == match->traits.level || (own.flags | match->traits.flags) & LEVEL_IS_UNKNOWN);
}

/* Whether most of a street lies on streets of the other run; and their mean flow there. `only` gets the one
 * street that it lies on, or NONE. */
static bool find_twin(const comparer *job, int side, uint32_t id, street_outcome *twin, uint32_t *only)
{
    const street_map *map = job->maps[side];
    uint32_t probes = (uint32_t)fmax(ceil(map->length_m[id] / PROBE_SPACING_M), 3), hits = 0;
    *twin = (street_outcome){0};
    const level_match match = {job->maps[!side], map->streets.items[id].traits};
    uint32_t same = job->is_same_map ? id : find_same_street(job, side, id);
    *only = same;
    if (same != NONE) {
        *twin = job->runs[!side].streets.items[same];
        return true;
    }
    for (uint32_t i = 0; i < probes; i++) {
        foothold here = foothold_along(map, id, (i + 0.5) / probes);
        foothold there = find_foothold(&job->finders[!side], here.at, SAME_PLACE_M,
                                       (street_filter){here.heading, is_on_same_level, &match, NULL});
        /* A street that has a twin of its own only lies beside this one. */
        if (there.street == NONE || find_same_street(job, !side, there.street) != NONE)
            continue;
        *only = hits == 0 || there.street == *only ? there.street : NONE;
        hits++;
        twin->per_hour += (job->runs[!side].streets.items[there.street].per_hour - twin->per_hour) / hits;
        twin->variance += (job->runs[!side].streets.items[there.street].variance - twin->variance) / hits;
    }
    return 2 * hits > probes;
}

/* INFINITY unless both runs say which trips passed. One without events has no guests. */
static double variance_of_pair(const comparer *job, uint32_t before_id, uint32_t after_id)
{
    const uint32_t ids[2] = {before_id, after_id};
    double variance = 0;
    if (before_id == NONE || job->runs[0].samples.count == 0 || job->runs[1].samples.count == 0)
        return INFINITY;
    for (uint32_t group = 0; group < GROUPS; group++) {
        trip_sample samples[2] = {{0}};
        for (int side = 0; side < 2; side++)
            if (group * job->street_counts[side] < job->runs[side].samples.count)
                samples[side] = job->runs[side].samples.items[group * job->street_counts[side] + ids[side]];
        for (int side = 0; side < 2; side++)
            samples[side].per_hour_each += samples[side].per_hour_each == 0 ? samples[!side].per_hour_each : 0;
        variance += paired_variance(&samples[0], &samples[1]);
    }
    return variance;
}

static void set_change(const comparer *job, uint32_t id, street_outcome before, street_outcome after,
                       double paired, int verdict)
{
    double change = after.per_hour - before.per_hour;
    double noise = sqrt(fmin(before.variance + after.variance, paired));
    const double row[COLUMNS] = {before.per_hour, after.per_hour,
                                 change,          before.per_hour > 0 ? 100 * change / before.per_hour : NAN,
                                 noise,           verdict != UNCHANGED ? NAN : noise > 0 ? change / noise : 0,
                                 verdict};
    for (int c = 0; c < COLUMNS; c++)
        job->values[c][id] = row[c];
}

static bool add_removed(comparer *job, uint32_t id, double *lengths_m)
{
    const street_map *old = job->maps[0];
    street_map *map = job->maps[1];
    street s = old->streets.items[id];
    street_outcome before = job->runs[0].streets.items[id];
    const point_list line = {(point *)street_line(old, id), s.point_count, s.point_count};
    set_change(job, map->streets.count, before, (street_outcome){0}, INFINITY, REMOVED);
    lengths_m[map->streets.count] = old->length_m[id];
    if (!PUSH(job->memory, map->junctions, old->junctions.items[s.from]) ||
        !PUSH(job->memory, map->junctions, old->junctions.items[s.to]) ||
        !store_text(job->memory, &map->text, old->text.items + s.name, &s.name) ||
        !store_text(job->memory, &map->text, old->text.items + s.source_ids, &s.source_ids))
        return false;
    s.from = map->junctions.count - 2, s.to = s.from + 1, s.first_point = map->points.count;
    return APPEND_LIST(job->memory, map->points, line) && PUSH(job->memory, map->streets, s) &&
           PUSH(job->memory, job->runs[1].streets, before);
}

/* Puts the first map in the second's local metres. */
static bool share_frame(comparer *job)
{
    street_map *old = job->maps[0];
    const street_map *map = job->maps[1];
    if (is_on_earth(&old->source) != is_on_earth(&map->source))
        return fail(job->memory->context, WEND_BAD_INPUT,
                    "one run is of a place on Earth, and the other of a model");
    job->is_same_map =
        old->points.count == map->points.count && old->streets.count == map->streets.count &&
        distance(old->source.centre, map->source.centre) == 0 &&
        memcmp(old->net.ways, map->net.ways, 2 * (size_t)map->streets.count * sizeof(way_row)) == 0;
    point *placed = in_source_coordinates(job->memory, old, old->points.items, old->points.count);
    if (!placed || !to_local_metres(job->memory->context, &map->source, placed, old->points.count))
        return false;
    for (uint32_t i = 0; i < old->points.count; i++)
        if (!(distance(placed[i], (point){0, 0}) < 1e6))
            return fail(job->memory->context, WEND_BAD_INPUT,
                        "the two runs have no street in common: they are of different towns");
    old->points.items = placed;
    return index_shapes(job, 0) && index_shapes(job, 1);
}

static bool match_streets(comparer *job)
{
    street_map *map = job->maps[1];
    size_t most = (size_t)map->streets.count + job->maps[0]->streets.count;
    double *lengths_m = NULL;
    uint32_t kept = 0, only = NONE;
    street_outcome twin;
    for (int c = 0; c < COLUMNS; c++)
        if (!ALLOCATE(job->memory, job->values[c], most))
            return false;
    if (!ALLOCATE(job->memory, lengths_m, most))
        return false;
    for (uint32_t id = 0; id < map->streets.count; id++) {
        bool is_kept = find_twin(job, 1, id, &twin, &only);
        set_change(job, id, is_kept ? twin : (street_outcome){0}, job->runs[1].streets.items[id],
                   variance_of_pair(job, is_kept ? only : NONE, id), is_kept ? UNCHANGED : ADDED);
        lengths_m[id] = map->length_m[id];
        kept += is_kept;
    }
    for (uint32_t id = 0; id < job->maps[0]->streets.count; id++)
        if (!find_twin(job, 0, id, &twin, &only) && !add_removed(job, id, lengths_m))
            return false;
    map->length_m = lengths_m;
    return kept > 0 || fail(job->memory->context, WEND_BAD_INPUT,
                            "the two runs have no street in common: they are of different towns");
}

static bool judge(const comparer *job, wend_comparison *tally)
{
    uint32_t count = job->maps[1]->streets.count;
    uint32_t *tallies[] = {&tally->unchanged, &tally->busier, &tally->quieter, &tally->added, &tally->removed};
    double threshold = INFINITY;
    if (!find_threshold(job->memory, job->values[Z_SCORE], count, FLUKE_RATE, &threshold))
        return false;
    for (uint32_t id = 0; id < count; id++) {
        if (fabs(job->values[Z_SCORE][id]) >= threshold)
            job->values[VERDICT][id] = job->values[CHANGE][id] > 0 ? BUSIER : QUIETER;
        *tallies[(int)job->values[VERDICT][id]] += (uint32_t)job->runs[1].streets.items[id].is_reported;
    }
    return true;
}

/* A part of a split street that lacks the point where the whole was counted is counted at its nearer end. */
static bool warn_of_splits(const comparer *job)
{
    street_map *map = job->maps[1];
    warning_tally moved_counts = {0};
    for (uint32_t id = 0; id < map->streets.count && !job->is_same_map; id++) {
        const street *s = &map->streets.items[id];
        if ((job->values[VERDICT][id] == BUSIER || job->values[VERDICT][id] == QUIETER) &&
            s->count_shift_cm != 0 && 2 * llabs(s->count_shift_cm) + 10 > s->length_cm)
            tally_case(&moved_counts, "%s",
                       map->text.items[s->name] ? map->text.items + s->name : map->text.items + s->source_ids);
    }
    return warn_of_tally(
        job->memory, &map->told.warnings, &moved_counts,
        "changed streets that an edit has split, whose flow is counted at another point than before");
}

static bool warn_of_unlike_runs(const comparer *job)
{
    const run_record *before = &job->runs[0], *after = &job->runs[1];
    char_list *warnings = &job->maps[1]->told.warnings;
    bool is_same_hour = before->hour.count == after->hour.count &&
                        (before->hour.count == 0 || before->hour.items[0] == after->hour.items[0]);
    bool is_same_schedule = before->schedule.count == 0 || after->schedule.count == 0 ||
                            before->schedule.items[0] == after->schedule.items[0];
    return (is_same_hour || warn(job->memory, warnings, "the two runs are of different hours of the day")) &&
           (is_same_schedule || warn(job->memory, warnings,
                                     "one run was walked trip by trip and the other in windows, so some of the "
                                     "change is that of the schedule. "
                                     "Run both with \"schedule = windows\" in [crowd]"));
}

bool compare_flows(pool *memory, past_run *before, past_run *after, column_list *columns,
                   wend_comparison *tally)
{
    static const char *const NAMES[COLUMNS] = {
        "flow_per_hour_before", "flow_per_hour_after", "change", "change_percent", "noise", "z", "status"};
    comparer job = {
        .memory = memory, .maps = {before->map, after->map}, .runs = {before->record, after->record}};
    bool going = share_frame(&job) && match_streets(&job) && judge(&job, tally) && warn_of_splits(&job) &&
                 warn_of_unlike_runs(&job);
    after->record = job.runs[1];
    for (int c = 0; going && c < COLUMNS; c++)
        going = PUSH(memory, *columns,
                     (column){NAMES[c], job.values[c], c == PERCENT || c == Z_SCORE ? 2 : 3,
                              c == VERDICT ? VERDICTS : NULL});
    return going;
}
