/* The kernels that run at the start of each window. Walkers tally as they enter and leave streets, so counting
 * costs a sum for each stretch and nothing for each agent. */
#include "kernels/crowd/census.h"
#ifdef WIDE_SHAPE
#include "kernels/crowd/walk_wide.h"
#endif

/* What the count of a view reads. */
typedef struct {
    GLOBAL const view_row *views;
    GLOBAL const glimpse_row *glimpses;
    GLOBAL const uint32_t *way_of_side;
    GLOBAL const course_row *courses;
    GLOBAL const queue_row *queues;
} view_tables;

static INLINE uint64_t people_in_street(const view_tables *tables, uint32_t street)
{
    uint64_t people = 0;
    for (uint32_t side = 2 * street; side < 2 * street + 2; side++)
        for (uint32_t course = tables->way_of_side[side]; course != NONE;) {
            people += tables->queues[course].people;
            course = tables->courses[course].flags & GOES_ON ? tables->courses[course].to : NONE;
        }
    return people;
}

/* The density in one partial isovist (IV.3.4). */
static INLINE uint16_t count_view(const view_tables *tables, uint32_t way)
{
    uint64_t people = 0;
    for (uint32_t g = tables->views[way].first_glimpse; g < tables->views[way + 1].first_glimpse; g++)
        people += people_in_street(tables, tables->glimpses[g].street) * tables->glimpses[g].share;
    return density_of(people / UNIT, tables->views[way].area_dm2);
}

/* The rows that one worker counts: an equal run of them, which on a GPU is at most one. */
static INLINE uint32_t share_begins(uint32_t count, uint32_t worker, uint32_t workers)
{
    return least_of(count, (count + workers - 1) / workers * least_of(worker, count));
}

static INLINE void count_stretch_share(const census *job, uint32_t worker, uint32_t workers)
{
    enum { STRETCHES_AHEAD = 8 };
    uint32_t end = share_begins(job->settings.stretch_count, worker + 1, workers);
    for (uint32_t number = share_begins(job->settings.stretch_count, worker, workers); number < end; number++) {
        if (number + STRETCHES_AHEAD < end)
            prefetch_stretch(job, number + STRETCHES_AHEAD);
        count_stretch(job, number);
    }
}

static INLINE void count_view_share(const view_tables *tables, uint32_t way_count,
                                    GLOBAL uint16_t *seen_density, uint32_t worker, uint32_t workers)
{
    uint32_t end = share_begins(way_count, worker + 1, workers);
    for (uint32_t way = share_begins(way_count, worker, workers); way < end; way++)
        seen_density[way] = count_view(tables, way);
}

#ifdef __OPENCL_VERSION__

#define CENSUS_PARAMETER(type, name) GLOBAL type *name,
#define CENSUS_ARGUMENT(type, name) name,

/* Takes the census, unless the phase is FREE_FLOW. In the wide shape it also lists who is due among some
 * agents, which saves a launch. */
__kernel void open_window(CENSUS_TABLES(CENSUS_PARAMETER) GLOBAL const census_row *restrict settings,
                          GLOBAL const uint32_t *restrict due_ms, GLOBAL const agent_row *restrict agents,
                          GLOBAL uint32_t *lists, uint32_t agent_count, uint32_t has_other_ranks,
                          uint32_t until_ms, uint32_t number, uint32_t phase)
{
    uint32_t worker = (uint32_t)get_global_id(0);
    const census job = {
        CENSUS_TABLES(CENSUS_ARGUMENT) * settings, {0, until_ms, number, phase}, has_other_ranks};
    if (phase != FREE_FLOW)
        count_stretch_share(&job, worker, (uint32_t)get_global_size(0));
#ifdef WIDE_SHAPE
    if (worker < agent_count && due_ms[worker] < until_ms)
        add_to_list(list_of_round(lists, agent_count, 0), worker, agents[worker].flags);
#endif
}

/* For other ranks: the agents of this one in each course. */
__kernel void count_own(GLOBAL const census_row *restrict settings, GLOBAL const tally_row *restrict tallies,
                        GLOBAL count_row *restrict own)
{
    const census_row sizes = *settings;
    uint32_t worker = (uint32_t)get_global_id(0), workers = (uint32_t)get_global_size(0);
    uint32_t rows = sizes.group_count * sizes.course_count;
    for (uint32_t row = share_begins(rows, worker, workers); row < share_begins(rows, worker + 1, workers);
         row++)
        own[row] = sum_slices(&sizes, tallies, row);
}

__kernel void count_views(GLOBAL const census_row *restrict settings, GLOBAL const view_row *restrict views,
                          GLOBAL const glimpse_row *restrict glimpses,
                          GLOBAL const uint32_t *restrict way_of_side,
                          GLOBAL const course_row *restrict courses, GLOBAL const queue_row *restrict queues,
                          GLOBAL uint16_t *restrict seen_density)
{
    const view_tables tables = {views, glimpses, way_of_side, courses, queues};
    count_view_share(&tables, settings->way_count, seen_density, (uint32_t)get_global_id(0),
                     (uint32_t)get_global_size(0));
}

#endif
