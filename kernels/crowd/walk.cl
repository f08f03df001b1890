/* The junction-decision kernels, which take every agent who is due before the window ends through its
 * decisions. There is one for each strategy, so that none pays for another's code. */
#ifdef WIDE_SHAPE
#include "kernels/crowd/walk_wide.h"
#else
#include "kernels/crowd/walk_narrow.h"
#endif

#ifdef __OPENCL_VERSION__

#define TABLE_PARAMETER(type, name) GLOBAL const type *restrict name,
#define TABLE_ARGUMENT(type, name) name,

/* `cohorts` says whose agents lie where in the buffers. The last three are for the wide shape. */
#define WALK_PARAMETERS                                                                                       \
    CROWD_TABLES(TABLE_PARAMETER)                                                                             \
    GLOBAL const condition_row *restrict conditions, GLOBAL const queue_row *restrict queues,                 \
        GLOBAL const uint16_t *restrict seen_density, GLOBAL const page_row *restrict second_pages,           \
        GLOBAL const page_row *restrict third_pages, GLOBAL const page_row *restrict fourth_pages,            \
        GLOBAL const census_row *restrict sizes, GLOBAL const cohort_row *restrict cohorts,                   \
        GLOBAL uint32_t *restrict due_ms, GLOBAL agent_row *restrict agents,                                  \
        GLOBAL diary_row *restrict diaries, GLOBAL trail_row *restrict trails,                                \
        GLOBAL tally_row *restrict tallies, GLOBAL record_row *records, GLOBAL log_row *log,                  \
        GLOBAL stride_row *restrict strides, GLOBAL worker_totals *restrict totals, GLOBAL uint32_t *lists,   \
        uint32_t pages_a_buffer, uint32_t agent_count, uint32_t from_ms, uint32_t until_ms, uint32_t is_free, \
        uint32_t round, uint32_t launch, uint32_t most_steps

typedef struct {
    uint32_t round, number;
    uint32_t most_steps; /* For each work-item. */
} wide_launch;

/* The host defines OTHER_WALKS. Most runs need only the first walk, and need not wait for the others to
 * compile. */
#define DEFINE_WALK(name, work, strategy)                                                        \
    __kernel void name(WALK_PARAMETERS)                                                          \
    {                                                                                            \
        if (((strategy) != GUIDED) == OTHER_WALKS) {                                             \
            const world town = {CROWD_TABLES(TABLE_ARGUMENT) conditions,                         \
                                queues,                                                          \
                                seen_density,                                                    \
                                second_pages,                                                    \
                                third_pages,                                                     \
                                fourth_pages,                                                    \
                                pages_a_buffer};                                                 \
            uint64_t slice = (uint32_t)get_group_id(0) % sizes->slice_count;                     \
            const party all = {due_ms,                                                           \
                               agents,                                                           \
                               diaries,                                                          \
                               trails,                                                           \
                               tallies + slice * sizes->group_count * sizes->course_count,       \
                               records,                                                          \
                               log,                                                              \
                               strides,                                                          \
                               from_ms,                                                          \
                               until_ms,                                                         \
                               sizes->window_ms,                                                 \
                               is_free};                                                         \
            work(strategy, &town, cohorts, all, sizes->course_count, agent_count, totals, lists, \
                 (wide_launch){round, launch, most_steps});                                      \
        }                                                                                        \
    }

/* Each group has tallies and records of its own. */
static INLINE party as_cohort(party all, const cohort_row *cohort, uint32_t course_count)
{
    all.tallies += cohort->group * course_count;
    all.records += cohort->group * course_count;
    return all;
}

#ifdef WIDE_SHAPE

static INLINE cohort_row cohort_of(uint32_t strategy, GLOBAL const cohort_row *cohorts, uint32_t index)
{
    while (index >= cohorts->end)
        cohorts++;
    cohort_row cohort = *cohorts;
    cohort.archetype.strategy = strategy;
    return cohort;
}

/* Each half of the step finds the cohort afresh, so that what only the second needs takes no registers in the
 * first.
 */
static INLINE bool step_listed(uint32_t strategy, const world *shared, GLOBAL const cohort_row *cohorts,
                               party all, uint32_t course_count, uint32_t index, step_counts *counts)
{
    agent_row agent = all.agents[index];
    cohort_row cohort = cohort_of(strategy, cohorts, index);
    const world town = as_known_by(*shared, &cohort.archetype);
    party group = as_cohort(all, &cohort, course_count);
    move next = choose_move(&town, &cohort, &group, index, &agent, counts);
    cohort = cohort_of(strategy, cohorts, index);
    group = as_cohort(all, &cohort, course_count);
    return make_move(shared, &cohort, &group, index, &agent, next, counts);
}

/* This round's list. The one before it is done with, and is emptied. */
static INLINE due_list begin_round(GLOBAL uint32_t *lists, uint32_t agent_count, uint32_t round)
{
    if (get_global_id(0) < 2)
        lists[2 * ((round + WALK_ROUNDS - 1) % WALK_ROUNDS) + get_global_id(0)] = 0;
    return list_of_round(lists, agent_count, round);
}

static INLINE void end_round(GLOBAL uint32_t *lists, uint32_t agent_count, uint32_t launch, uint32_t steps,
                             step_counts counts, uint32_t era, GLOBAL worker_totals *totals)
{
    uint32_t warp = (uint32_t)get_global_id(0) / WARP_LANES;
    add_counts(totals[warp % TOTALS_SLICES].trips + era, counts);
    count_lanes(lists + LIST_COUNTS + 2 * agent_count + warp, launch, steps, totals + warp % TOTALS_SLICES);
}

/* Each work-item takes at most one step, and not in free flow. With no loop, it needs few registers. */
static INLINE void walk_share(uint32_t strategy, const world *town, GLOBAL const cohort_row *cohorts, party all,
                              uint32_t course_count, uint32_t agent_count, GLOBAL worker_totals *totals,
                              GLOBAL uint32_t *lists, wide_launch launch)
{
    due_list due = begin_round(lists, agent_count, launch.round);
    uint32_t index = listed_agent(due, (uint32_t)get_global_id(0));
    step_counts counts = {0, 0, 0, 0};
    if (index == NONE)
        return;
    all.is_free = false;
    if (step_listed(strategy, town, cohorts, all, course_count, index, &counts))
        add_to_list(list_of_round(lists, agent_count, launch.round + 1), index, STARTED);
    end_round(lists, agent_count, launch.number, 1, counts, era_of(cohorts->count_from_ms, all.from_ms),
              totals);
}

/* Each work-item takes its agents in turn to the end of the window, for so many steps in all. It lists those
 * that it has not finished. */
static INLINE void finish_share(uint32_t strategy, const world *town, GLOBAL const cohort_row *cohorts,
                                party all, uint32_t course_count, uint32_t agent_count,
                                GLOBAL worker_totals *totals, GLOBAL uint32_t *lists, wide_launch launch)
{
    due_list due = begin_round(lists, agent_count, launch.round);
    uint32_t place = (uint32_t)get_global_id(0),
             takers = count_takers(due, all.is_free ? launch.most_steps : 1);
    uint32_t index = place < takers ? listed_agent(due, place) : NONE, steps = 0;
    step_counts counts = {0, 0, 0, 0};
    for (; index != NONE && steps < launch.most_steps; steps++)
        if (!step_listed(strategy, town, cohorts, all, course_count, index, &counts))
            index = listed_agent(due, place += takers);
    for (; index != NONE; index = listed_agent(due, place += takers))
        add_to_list(list_of_round(lists, agent_count, launch.round + 1), index, STARTED);
    if (steps > 0)
        end_round(lists, agent_count, launch.number, steps, counts, era_of(cohorts->count_from_ms, all.from_ms),
                  totals);
}

#define WALK_KERNELS(name, strategy) \
    DEFINE_WALK(walk_##name, walk_share, strategy) DEFINE_WALK(finish_##name, finish_share, strategy)

#else

/* Each work-item has its own tallies and totals, and an equal part of each cohort. */
static INLINE void walk_share(uint32_t strategy, const world *shared, GLOBAL const cohort_row *cohorts,
                              party all, uint32_t course_count, uint32_t agent_count,
                              GLOBAL worker_totals *totals, GLOBAL uint32_t *lists, wide_launch launch)
{
    uint64_t worker = get_global_id(0), workers = get_global_size(0);
    for (uint32_t end = 0; end < agent_count; end = cohorts++->end) {
        const cohort_row cohort = *cohorts;
        const world town = as_known_by(*shared, &cohort.archetype);
        const party group = as_cohort(all, &cohort, course_count);
        uint32_t count = cohort.end - cohort.first;
        walk_party_as(strategy, &town, cohort, &group, cohort.first + (uint32_t)(count * worker / workers),
                      cohort.first + (uint32_t)(count * (worker + 1) / workers), totals + worker);
    }
}

#define WALK_KERNELS(name, strategy) DEFINE_WALK(walk_##name, walk_share, strategy)

#endif

EACH_WALK(WALK_KERNELS)

#endif
