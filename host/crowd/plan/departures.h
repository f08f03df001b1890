/* Numbers a plan's trips, and draws them.
 *
 * A trip is the n-th that one origin sends in one period, for one kind of trip and one seed. An origin is known
 * by its place on the ground. That number alone gives the trip's time, its person and its luck, so it is the
 * same trip whatever else is run, and whatever an edit has changed. */
#ifndef WEND_CROWD_PLAN_DEPARTURES_H
#define WEND_CROWD_PLAN_DEPARTURES_H

#include "base/context.h"
#include "crowd/plan/plan.h"

/* Some trips of one stream. The last vector of each column may run past the count. */
typedef uint32_t departure_column[MOST_DRAWN];
typedef struct {
    uint32_t count;
    departure_column keys, set_out_ms, origins;
    departure_column cohorts, are_watched, are_back;
    departure_column from_spots, to_spots; /* The first is NONE for a trip that an edit has made impossible. */
} departures;

/* What names a trip within a run. */
static inline uint64_t trip_name(uint32_t set_out_ms, uint32_t key)
{
    return (uint64_t)set_out_ms << 32 | key;
}

/* Takes some trips, and returns false to stop. */
typedef bool departure_taker(void *user, const departures *trips);

typedef bool departure_drawer(const run_plan *plan, uint32_t block, uint32_t from_ms, uint32_t until_ms,
                              departure_taker *take, void *user);
departure_drawer IN_EVERY_SET(draw_departures);

/* The trips of one block that start from `from_ms` up to `until_ms`. O(origins x periods + trips x log
 * districts). */
static inline bool draw_departures(const run_plan *plan, uint32_t block, uint32_t from_ms, uint32_t until_ms,
                                   departure_taker *take, void *user)
{
    return IN_SET(plan->memory.context->vectors, draw_departures)(plan, block, from_ms, until_ms, take, user);
}

/* Gives the `count` trips that are `listed` their ends by some tables. */
void find_ends_of_trips(const demand *tables, const uint32_t *listed, uint32_t count, departures *trips);

#endif
