#include "demand/districts.h"

#include "base/context.h"
#include "base/pool.h"

#include <math.h>

static const double ZONE_IN_DECAYS = 0.5; /* No zone's square is wider. */

static bool gather_one_side(void *shared, uint32_t worker, uint32_t side)
{
    districting *job = shared;
    trip_side gathered = {0};
    bool is_gathered = gather_side(&job->side_memory[side], job->town, job->weights[side], job->size,
                                   side == ORIGINS, &gathered);
    (void)worker;
    job->sides[side] = gathered;
    return is_gathered;
}

static bool keep_notes(pool *memory, const districting *job, demand *trips)
{
    survey_notes *notes = NULL;
    if (!ALLOCATE(memory, notes, 1))
        return false;
    *notes = (survey_notes){job->around.decay_m, job->reach_m, job->around.first_destination,
                            .outlooks = job->outlooks, .earlier = trips->surveys};
    trips->surveys = notes;
    for (int side = ORIGINS; side <= DESTINATIONS; side++) {
        notes->sides[side].mean_weight = job->sides[side].mean_weight;
        if (!APPEND_LIST(memory, notes->sides[side].clusters, job->sides[side].clusters))
            return false;
    }
    return APPEND_LIST(memory, notes->sides[DESTINATIONS].patch_keys, job->sides[DESTINATIONS].patch_keys);
}

/* Outlooks come and go by spot, and are worked out by zone. */
static bool survey_spots(pool *memory, districting *job, const outlook *before, outlook *outlooks,
                         demand *trips)
{
    const trip_side *side = &job->sides[ORIGINS];
    outlook *had = NULL;
    if (before && !ALLOCATE(&job->scratch, had, side->clusters.count))
        return false;
    for (uint32_t z = 0; before && z < side->clusters.count; z++)
        had[z] = before[side->spots.items[side->clusters.items[z].first]];
    job->before = had;
    if (!add_zones(memory, job, trips))
        return false;
    for (uint32_t z = 0; z < side->clusters.count; z++)
        for (uint32_t i = side->clusters.items[z].first; i < side->clusters.items[z].end; i++)
            outlooks[side->spots.items[i]] = job->outlooks[z];
    return !job->is_kept || keep_notes(memory, job, trips);
}

/* A fixed destination is a point, so it gets a spot of its own. */
static bool fix_destinations(pool *memory, const ground *town, trip_side *goals, demand *trips)
{
    for (uint32_t i = 0; i < goals->spots.count; i++) {
        spot_row spot = town->spots.items[goals->spots.items[i]];
        goals->spots.items[i] = trips->spots.count;
        if (!PUSH(memory, trips->spots,
                  (spot_row){spot.street, spot.start_cm + spot.span_cm / 2, 0, spot.centre}))
            return false;
    }
    return true;
}

bool add_districts(pool *memory, const ground *town, destination_choice choice, outlook *outlooks,
                   demand *trips)
{
    const trip_kind *kind = choice.kind;
    for (uint32_t i = 0; i < town->spots.count; i++)
        outlooks[i].zone = NONE;
    pool empty = new_pool(memory->context);
    double decay_m = kind->decay_m == NO_DECAY ? INFINITY : kind->decay_m;
    double zone_m = ZONE_IN_DECAYS * fmin(decay_m, kind->reach_m > 0 ? kind->reach_m / 2 : INFINITY);
    districting job = {.scratch = empty,
                       .town = town,
                       .kind = kind,
                       .map = town->map,
                       .is_kept = choice.is_kept,
                       .reach_m = kind->reach_m > 0 ? kind->reach_m : INFINITY,
                       .weights = {choice.from, choice.to},
                       .side_memory = {empty, empty},
                       .size = isinf(zone_m)
                                   ? PATCH_SIZES - 1
                                   : (uint32_t)fmin(fmax(log2(zone_m / SMALLEST_PATCH_M), 0), PATCH_SIZES - 2)};
    trip_side *goals = &job.sides[DESTINATIONS];
    job.around = (survey_ground){.map = town->map,
                                 .goals = goals,
                                 .first_destination = trips->destinations.count,
                                 .decay_m = decay_m,
                                 .ignores_the_streets = isinf(zone_m)};
    bool going =
        run_in_parallel(memory->context, (parallel_loop){.count = 2, .work = gather_one_side, .job = &job}) &&
        (kind->destinations == 0 || fix_destinations(memory, town, goals, trips)) &&
        (goals->spots.count == 0 ||
         (add_destinations(memory, goals->spots.items, goals->weights.items, goals->spots.count, trips) &&
          survey_spots(memory, &job, choice.before, outlooks, trips)));
    end_districting(memory, &job, trips);
    return going;
}
