/* Numbers a plan's trips, and draws them.
 *
 * A trip is the n-th that one origin sends in one period, for one kind of trip and one seed. An origin is known
 * by its place on the ground. That number alone gives the trip's time, its person and its luck, so it is the
 * same trip whatever else is run, and whatever an edit has changed. */
#ifndef WEND_CROWD_PLAN_DEPARTURES_H
#define WEND_CROWD_PLAN_DEPARTURES_H

#include "crowd/plan/plan.h"

typedef struct {
    uint32_t cohort;
    uint32_t key, set_out_ms;
    uint32_t from_spot, to_spot;
    bool is_watched;
} departure;

/* What names a trip within a run. */
static inline uint64_t trip_name(uint32_t set_out_ms, uint32_t key)
{
    return (uint64_t)set_out_ms << 32 | key;
}

/* Takes some trips, and returns false to stop. */
typedef bool departure_taker(void *user, const departure *trips, uint32_t count);

/* The trips of one block that start from `from_ms` up to `until_ms`. Those that an edit has made impossible are
 * left out. O(origins x periods + trips x log districts). */
bool draw_departures(const run_plan *plan, uint32_t block, uint32_t from_ms, uint32_t until_ms,
                     departure_taker *take, void *user);

#endif
