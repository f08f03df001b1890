/* The junction-decision kernel: takes every agent who is due before the window ends through its decisions. */
#include "kernels/trip.h"

/* Some of a cohort's agents, and where to count what they do. */
typedef struct {
    GLOBAL uint32_t *due_ms; /* When each reaches its next junction or its goal. */
    GLOBAL agent_row *agents;
    GLOBAL trail_row *trails;  /* Unused by strategies that use fields. */
    GLOBAL tally_row *tallies; /* This worker's slice. */
    uint32_t first_number, count;
    uint32_t until_ms;
} party;

#ifdef WIDE_SHAPE
#define tally_add(counter, amount) atomic_add(counter, amount)
#else
#define tally_add(counter, amount) (*(counter) += (amount))
#endif

static INLINE uint64_t walking_ms(const agent_row *agent, condition_row street, uint32_t length_cm)
{
    return (uint64_t)length_cm * (agent->pace_ms * (uint32_t)street.slowdown) / (100 * UNIT);
}

/* Speed is fixed on entering a street, so the times of passing its midpoint and of stopping are known at once.
 * Returns the second. */
static INLINE uint32_t walk_way(const world *town, const cohort_row *cohort, const party *group,
                                agent_row *agent, GLOBAL trail_row *trail, uint32_t start_cm, uint32_t now_ms)
{
    way_row way = town->ways[agent->way];
    condition_row street = town->conditions[way.side / 2];
    uint32_t stop_cm = enter_way(&cohort->archetype, agent, trail, way, start_cm);
    uint32_t middle_cm = (way.length_cm + 1) / 2;
    uint64_t middle_ms = now_ms + walking_ms(agent, street, middle_cm - start_cm);
    uint32_t passes = (uint32_t)((start_cm < middle_cm) & (middle_cm <= stop_cm) &
                                 (middle_ms >= cohort->count_from_ms) & (middle_ms < cohort->count_until_ms));
    tally_add(&group->tallies[way.side / 2].present, 1U);
    tally_add(&group->tallies[way.side / 2].passed, passes);

    uint64_t due_ms = now_ms + walking_ms(agent, street, stop_cm - start_cm) + 1;
    return due_ms < NONE ? (uint32_t)due_ms : NONE;
}

/* Takes one agent past the junction or the goal that it has reached. Returns when it is next due. */
static INLINE uint32_t step_agent(const world *town, const cohort_row *cohort, const party *group,
                                  uint32_t index, trip_totals *totals)
{
    const archetype_row *kind = &cohort->archetype;
    agent_row agent = group->agents[index];
    GLOBAL trail_row *trail = group->trails + (uses_fields(kind->strategy) ? 0 : index);
    way_row walked = town->ways[agent.way];
    tally_add(&group->tallies[walked.side / 2].present, 0U - (agent.flags & WALKING));

    uint32_t start_cm = 0;
    if ((agent.flags & (WALKING | ARRIVING)) == WALKING && !gives_up(kind, &agent, walked.to)) {
        totals->decisions++;
        agent.way = decide(town, kind, &agent, trail, stance_after(town, walked));
    } else {
        totals->arrived += (agent.flags & ARRIVING) != 0;
        totals->abandoned += (agent.flags & (WALKING | ARRIVING)) == WALKING;
        totals->started++;
        start_cm = start_trip(town, cohort, group->first_number + index, &agent, trail);
    }
    uint32_t due_ms = walk_way(town, cohort, group, &agent, trail, start_cm, group->due_ms[index]);
    group->due_ms[index] = due_ms;
    group->agents[index] = agent;
    return due_ms;
}

#ifdef WIDE_SHAPE

/* Worker w takes agents w, w + workers and so on, so that a warp reads consecutive due times. It notes all who
 * are due before it moves any, so that the workers of a warp, each with a few to move, move them in step. */
static INLINE void walk_share(const world *town, const cohort_row *cohort, const party *group, uint32_t worker,
                              uint32_t workers, trip_totals *totals)
{
    uint32_t due = 0; /* The host starts at least one worker for every 32 agents. */
    for (uint32_t bit = 0; worker + bit * workers < group->count; bit++)
        due |= (uint32_t)(group->due_ms[worker + bit * workers] < group->until_ms) << bit;
    while (due != 0)
        if (step_agent(town, cohort, group, worker + trailing_zeros(due) * workers, totals) >= group->until_ms)
            due &= due - 1;
}

#else

enum { BLOCK_AGENTS = 1024 };

/* Lists who is due in a block and steps the list until it is empty, which leaves no branch to mispredict. */
static INLINE void walk_share(const world *town, const cohort_row *cohort, const party *group, uint32_t worker,
                              uint32_t workers, trip_totals *totals)
{
    uint32_t due[BLOCK_AGENTS];
    for (uint32_t first = worker * BLOCK_AGENTS; first < group->count; first += workers * BLOCK_AGENTS) {
        uint32_t due_count = 0, end = least_of(first + BLOCK_AGENTS, group->count);
        for (uint32_t index = first; index < end; index++) {
            due[due_count] = index;
            due_count += group->due_ms[index] < group->until_ms;
        }
        while (due_count > 0) {
            uint32_t still_due = 0;
            for (uint32_t i = 0; i < due_count; i++) {
                uint32_t index = due[i];
                due[still_due] = index;
                still_due += step_agent(town, cohort, group, index, totals) < group->until_ms;
            }
            due_count = still_due;
        }
    }
}

#endif

/* Each worker has totals of its own, so no counter is contended. */
static INLINE void walk_party(const world *town, const cohort_row *cohort, const party *group, uint32_t worker,
                              uint32_t workers, GLOBAL trip_totals *totals)
{
    trip_totals own = totals[worker];
    walk_share(town, cohort, group, worker, workers, &own);
    totals[worker] = own;
}

#ifdef __OPENCL_VERSION__

#define TABLE_PARAMETER(type, name) GLOBAL const type *restrict name,
#define TABLE_ARGUMENT(type, name) name,

__kernel void walk(CROWD_TABLES(TABLE_PARAMETER) GLOBAL const condition_row *restrict conditions,
                   GLOBAL const uint16_t *restrict seen_density, GLOBAL const cohort_row *restrict settings,
                   GLOBAL uint32_t *restrict due_ms, GLOBAL agent_row *restrict agents,
                   GLOBAL trail_row *restrict trails, GLOBAL tally_row *restrict tallies,
                   GLOBAL trip_totals *restrict totals, uint32_t slice_count, uint32_t first_number,
                   uint32_t count, uint32_t until_ms)
{
    const world town = {CROWD_TABLES(TABLE_ARGUMENT) conditions, seen_density};
    const cohort_row cohort = *settings;
    GLOBAL tally_row *slice = tallies + get_group_id(0) % slice_count * cohort.street_count;
    const party group = {due_ms, agents, trails, slice, first_number, count, until_ms};
    walk_party(&town, &cohort, &group, (uint32_t)get_global_id(0), (uint32_t)get_global_size(0), totals);
}

#endif
