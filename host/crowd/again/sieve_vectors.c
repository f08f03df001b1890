#include "crowd/again/sieve.h"
#include "kernels/crowd/vector_start.h"

/* Trips of one cohort, with their ends before the edit and after it. */
typedef struct {
    departures trips;
    departure_column from_now, to_now;
} trip_pairs;

typedef struct {
    const trip_sieve *sieve;
    uint32_t block;
    trip_pairs *waiting; /* For each cohort. */
} sifting;

static bool sift_cohort(const sifting *job, uint32_t number)
{
    const cohort *group = &job->sieve->before->plan->flat.cohorts[number];
    const uint16_t *changed_levels = job->sieve->changed_levels[number];
    const world town = world_of(group, NULL);
    trip_pairs *own = &job->waiting[number];
    departures *trips = &own->trips;
    agent_batch batch;
    batch_start start;
    uint32_t touched = 0;
    start.first = 0;
    start.count = trips->count;
    if (trips->count == 0)
        return true;
    memcpy(batch.of[KEY], trips->keys, sizeof trips->keys);
    memcpy(batch.of[COURSE], trips->from_spots, sizeof trips->from_spots);
    memcpy(batch.of[GOAL_SIDE], trips->to_spots, sizeof trips->to_spots);
    plan_trips(&town, &group->row.archetype, &batch, &start);
    for (uint32_t i = 0; i < start.count; i++) {
        if (batch.of[HANDOVER_AND_LEVEL][i] >> 16 < changed_levels[batch.of[TARGET][i]] &&
            !trips->are_watched[i] && own->from_now[i] == trips->from_spots[i] &&
            own->to_now[i] == trips->to_spots[i])
            continue;
        uint32_t *columns[] = {trips->keys,     trips->set_out_ms, trips->are_watched, trips->from_spots,
                               trips->to_spots, own->from_now,     own->to_now};
        for (size_t column = 0; column < COUNT_OF(columns); column++)
            columns[column][touched] = columns[column][i];
        trips->cohorts[touched++] = number;
    }
    trips->count = 0;
    if (touched == 0)
        return true;
    departures now = *trips;
    memcpy(now.from_spots, own->from_now, sizeof now.from_spots);
    memcpy(now.to_spots, own->to_now, sizeof now.to_spots);
    memset(trips->are_watched, 0, sizeof trips->are_watched);
    trips->count = now.count = touched;
    bool is_listed = enlist_trips(job->sieve->before, job->block, trips) &&
                     enlist_trips(job->sieve->after, job->block, &now);
    trips->count = 0;
    return is_listed;
}

static bool sift_trips(void *user, const departures *trips)
{
    const sifting *job = user;
    const demand *before = job->sieve->before->plan->shared.tables[TAKES_STEPS],
                 *after = job->sieve->after->plan->shared.tables[TAKES_STEPS];
    departures redrawn;
    const departures *now = trips;
    departure_column listed;
    uint32_t count = 0;
    for (uint32_t i = 0; i < trips->count; i++) {
        listed[count] = i;
        count += before->origins.items[trips->origins[i]].zone != after->origins.items[trips->origins[i]].zone;
    }
    if (count > 0) {
        redrawn = *trips;
        find_ends_of_trips(after, listed, count, &redrawn);
        now = &redrawn;
    }
    for (uint32_t i = 0; i < trips->count; i++) {
        trip_pairs *own = &job->waiting[trips->cohorts[i]];
        uint32_t place = own->trips.count++;
        own->trips.keys[place] = trips->keys[i];
        own->trips.set_out_ms[place] = trips->set_out_ms[i];
        own->trips.are_watched[place] = trips->are_watched[i];
        own->trips.from_spots[place] = trips->from_spots[i];
        own->trips.to_spots[place] = trips->to_spots[i];
        own->from_now[place] = now->from_spots[i];
        own->to_now[place] = now->to_spots[i];
        if (place + 1 == MOST_DRAWN && !sift_cohort(job, trips->cohorts[i]))
            return false;
    }
    return true;
}

bool IN_THIS_SET(sift_block)(void *sieve, uint32_t worker, uint32_t own_block)
{
    sifting job = {sieve, own_block, NULL};
    const run_plan *plan = job.sieve->before->plan;
    pool scratch = new_pool(plan->memory.context);
    (void)worker;
    bool is_sifted = ALLOCATE(&scratch, job.waiting, plan->flat.cohort_count) &&
                     draw_departures(plan, own_block, plan->first_ms, plan->count_until_ms, sift_trips, &job);
    for (uint32_t c = 0; is_sifted && c < plan->flat.cohort_count; c++)
        is_sifted = sift_cohort(&job, c);
    pool_free(&scratch);
    return is_sifted;
}
