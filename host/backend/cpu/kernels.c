/* The build compiles this file once for each instruction set. */
#include "backend/cpu/kernels.h"

#include "kernels/program.cl"

static bool count_stretches(void *state, uint32_t worker, uint32_t part)
{
    const cpu_simulation *run = state;
    const ledger *books = run->books;
    census job = {.stretches = run->plan->stretches.rows,
                  .courses = town_table(run->plan, TABLE_courses).rows,
                  .first_way = town_table(run->plan, TABLE_first_way).rows,
                  .slowdowns = run->plan->slowdowns.rows,
                  .tallies = run->tallies,
                  .elsewhere = run->elsewhere,
                  .conditions = books->conditions,
                  .queues = books->queues,
                  .depths = books->depths,
                  .alarms = books->alarms,
                  .totals = books->totals,
                  .peaks = books->peaks,
                  .settings = run->census,
                  .window = run->window,
                  .has_other_ranks = run->elsewhere != NULL};
    (void)worker;
    if (job.settings.group_count > 1 || job.has_other_ranks) {
        count_stretch_share(&job, part, run->census_parts);
    } else { /* The compiler makes a leaner copy for the usual case, if it is told what that is. */
        job.settings.group_count = 1;
        count_stretch_share(&job, part, run->census_parts);
    }
    return true;
}

static bool count_views(void *state, uint32_t worker, uint32_t part)
{
    const cpu_simulation *run = state;
    const view_tables tables = {run->plan->views.rows, run->plan->glimpses.rows,
                                town_table(run->plan, TABLE_way_of_side).rows,
                                town_table(run->plan, TABLE_courses).rows, run->books->queues};
    (void)worker;
    count_view_share(&tables, run->census.way_count, run->books->seen_density, part, run->census_parts);
    return true;
}

static INLINE party party_for(const cpu_simulation *run, uint32_t number, uint32_t worker)
{
    const party_rows *rows = &run->everyone->parties[number];
    size_t first_row = (size_t)cohort_of_party(run->plan, number)->row.group * run->census.course_count;
    return (party){.due_ms = rows->due_ms,
                   .agents = rows->agents,
                   .diaries = rows->diaries,
                   .trails = rows->trails,
                   .tallies = run->tallies + worker * tally_count(&run->census) + first_row,
                   .records = run->books->records + first_row,
                   .log = &run->everyone->log,
                   .strides = run->everyone->strides,
                   .from_ms = run->window.from_ms,
                   .until_ms = run->window.until_ms,
                   .window_ms = run->census.window_ms,
                   .is_free = run->window.phase == FREE_FLOW};
}

/* The world and the party are copies, so that the compiler knows that no agent's store can change them. */
#define DEFINE_WALK(name, strategy)                                                               \
    static void walk_##name(const cpu_simulation *run, uint32_t number, uint32_t worker)          \
    {                                                                                             \
        const cohort *own = cohort_of_party(run->plan, number);                                   \
        const world town = world_of(own, run->books);                                             \
        const party group = party_for(run, number, worker);                                       \
        walk_party_as(strategy, &town, own->row, &group, 0, run->everyone->parties[number].count, \
                      run->totals + worker);                                                      \
    }
EACH_WALK(DEFINE_WALK)

static bool walk(void *state, uint32_t worker, uint32_t item)
{
#define WALK_ENTRY(name, strategy) [strategy] = walk_##name,
    static void (*const WALKS[STRATEGY_COUNT])(const cpu_simulation *, uint32_t,
                                               uint32_t) = {EACH_WALK(WALK_ENTRY)};
    const cpu_simulation *run = state;
    uint32_t number = run->parties.items[item].index;
    WALKS[walk_of(cohort_of_party(run->plan, number)->row.archetype.strategy)](run, number, worker);
    return true;
}

static bool sweep(void *state, uint32_t worker, uint32_t batch)
{
    const cpu_sweep *run = state;
    const sweep_job *job = run->job;
    const sweeper all = {job->rungs,      job->links, job->batches, run->climbs,
                         run->is_climbed, run->paths, run->loads,   run->distances};
    const sweeper own = for_team(all, &job->row, worker, run->first_batch + batch);
    sweep_batch(&own, job->row.rung_count);
    return true;
}

static bool build_fields(void *state, uint32_t worker, uint32_t bundle)
{
    const cpu_fields *run = state;
    const field_job *job = run->job;
    const field_builder all = {{job->first_way, job->passages, run->nearness, run->lists, NULL, 0},
                               NULL,
                               run->covered,
                               job->junction_count,
                               job->shelf,
                               job->fields,
                               job->chapters,
                               job->pages};
    field_builder own = for_builder(all, worker);
    notice_board board;
    if (__atomic_load_n(&job->shelf->page_count, __ATOMIC_RELAXED) <= job->shelf->page_room)
        build_bundle(&own, job->bundles + bundle, &board);
    return true;
}

/* In these two, the tables belong to the item and not to the thread, since a search goes on from launch to
 * launch. */
static bool seek(void *state, uint32_t worker, uint32_t number)
{
    const cpu_choice *run = state;
    const choice_job *job = run->job;
    const seeker own = {job->first_arc, job->arcs, job->weights, job->sources, run->labels,
                        run->onward,    run->heap, run->lists,   run->sums,    run->loads};
    const choice_row settings = run->row;
    (void)worker;
    run->seekers[number] = seek_on(own, &settings, number, run->seekers[number]);
    return true;
}

static bool look(void *state, uint32_t worker, uint32_t number)
{
    const cpu_sight *run = state;
    const outlook view = {run->job->moves, run->job->sources, run->scores, run->job->areas};
    const sight_row settings = run->row;
    (void)worker;
    run->lookers[number] = look_on(&view, &settings, number, run->lookers[number]);
    return true;
}

const cpu_kernels IN_THIS_SET(kernels) = {count_stretches, count_views, walk, sweep, build_fields, seek, look};
