/* A simulation on an OpenCL device. Tables are uploaded once. Agents are uploaded for some minutes of the clock
 * at a time, and in between a window is a few launches with nothing waited for. */
#include "backend/opencl/opencl.h"
#include "base/context.h"
#include "base/numbers.h"

enum {
    WIDE_SLICES = 8,
    MOST_BATCH = 1 << 20, /* Agents in one launch, to keep it short. */
    /* Agents and stretches in unfinished launches, so that progress is true and Ctrl-C prompt. */
    MOST_QUEUED = 16 << 20,
    PAGE_BUFFERS = 4
};

/* The buffers of the walk, after its tables, and then its numbers. */
enum {
    CONDITIONS = TABLE_COUNT,
    QUEUES,
    SEEN_DENSITY,
    MORE_PAGES,
    SIZES = MORE_PAGES + PAGE_BUFFERS - 1,
    COHORTS,
    DUE,
    AGENTS,
    DIARIES,
    TRAILS,
    TALLIES,
    RECORDS,
    LOG,
    STRIDES,
    TOTALS,
    LISTS,
    WALK_BUFFERS,
    WALK_WINDOW = WALK_BUFFERS + 2
};
enum { OPENING_BUFFERS = 16, OPENING_WINDOW = OPENING_BUFFERS + 2 };

/* Some of a party's agents, and where they are in a batch. */
typedef struct {
    party_rows *rows;
    uint32_t in_party, in_batch, count;
} placement;

/* Agents of one strategy and one set of tables, who lie in the same buffers and walk in the same launches. */
typedef struct {
    const cohort *first_cohort;
    LIST(cohort_row) cohorts;
    LIST(placement) placements;
    uint32_t size;
    cl_mem buffers[WALK_BUFFERS];
    device_kernel open, walk, finish; /* The last is only in the wide shape. */
} agent_batch;

typedef struct {
    workspace space;  /* All commands go through this one. */
    workspace agents; /* It has the batches, and lasts while the device has the roster. */
    open_device *device;
    const crowd_plan *plan;
    ledger *books;
    roster *everyone;
    census_row census;
    uint32_t total_count, launches;
    uint64_t queued;
    uint64_t lane_steps, busy_lane_steps; /* That the back end's info has been told of. */
    cl_mem ledger_buffers[LEDGER_TABLE_COUNT];
    cl_mem sizes, stretches, courses, first_way, slowdowns, elsewhere, own_counts, totals, log, strides;
    device_kernel count_views, count_own;
    LIST(agent_batch) batches;
    worker_totals *totals_read;
    tally_row *slices_read;
    uint32_t list_counts[LIST_COUNTS];
} device_simulation;

static bool launch_for(device_simulation *run, device_kernel kernel, uint32_t wide_items)
{
    return launch(&run->space, kernel, run->device->is_narrow ? run->device->threads : wide_items);
}

static bool wait_for_device(device_simulation *run)
{
    run->queued = 0;
    return finish(&run->space);
}

static bool has_other_ranks(const device_simulation *run)
{
    return run->device->context->cluster.ranks > 1;
}

/* What the ledger has tallied so far goes into the first slice. */
static bool upload_ledger(device_simulation *run)
{
    workspace *space = &run->space;
    for (size_t i = 0; i < LEDGER_TABLE_COUNT; i++) {
        ledger_table own = ledger_table_at(run->plan, run->books, i);
        size_t slices = i == LEDGER_tallies ? run->census.slice_count : 1;
        if (!make_zeroed(space, own.count * slices, own.row_size, &run->ledger_buffers[i]) ||
            !overwrite(space, run->ledger_buffers[i], own.rows, own.count * own.row_size))
            return false;
    }
    return make_zeroed(space, run->total_count, sizeof(worker_totals), &run->totals) &&
           overwrite(space, run->totals, run->books->trips, sizeof run->books->trips);
}

static bool set_up_census(device_simulation *run)
{
    workspace *space = &run->space;
    const crowd_plan *plan = run->plan;
    size_t shared_rows = has_other_ranks(run) ? tally_count(&run->census) : 1;
    cl_mem views = NULL, glimpses = NULL, way_of_side = NULL;
    if (!upload(space, TABLE_OF(&run->census, 1), &run->sizes) ||
        !upload(space, plan->stretches, &run->stretches) ||
        !upload(space, town_table(plan, TABLE_courses), &run->courses) ||
        !upload(space, town_table(plan, TABLE_first_way), &run->first_way) ||
        !upload(space, town_table(plan, TABLE_way_of_side), &way_of_side) ||
        !upload(space, plan->slowdowns, &run->slowdowns) || !upload(space, plan->views, &views) ||
        !upload(space, plan->glimpses, &glimpses) ||
        !make_zeroed(space, shared_rows, sizeof(count_row), &run->elsewhere) ||
        !make_zeroed(space, shared_rows, sizeof(count_row), &run->own_counts))
        return false;
    const cl_mem *books = run->ledger_buffers;
    const cl_mem counting[] = {run->sizes, books[LEDGER_tallies], run->own_counts};
    const cl_mem viewing[] = {run->sizes,
                              views,
                              glimpses,
                              way_of_side,
                              run->courses,
                              books[LEDGER_queues],
                              books[LEDGER_seen_density]};
    return make_kernel(space, "count_own", counting, COUNT_OF(counting), &run->count_own) &&
           make_kernel(space, "count_views", viewing, COUNT_OF(viewing), &run->count_views);
}

/* `buffers` gets the cohort's tables, with its pages spread over as many as they need. */
static bool upload_tables(workspace *space, const cohort *group, cl_mem *buffers, uint32_t *pages_a_buffer)
{
    table pages = group->tables[TABLE_pages];
    size_t each = space->device->device->about.largest_buffer_bytes / 128 * 128;
    each = each < pages.bytes ? each : pages.bytes;
    *pages_a_buffer = (uint32_t)(each / sizeof(page_row));
    for (uint32_t i = 0; i < TABLE_COUNT; i++)
        if (i != TABLE_pages && !upload(space, group->tables[i], &buffers[i]))
            return false;
    for (uint32_t i = 0; i < PAGE_BUFFERS; i++) {
        table part = {pages.rows, i + 1 < PAGE_BUFFERS && each < pages.bytes ? each : pages.bytes};
        if (!upload(space, part, &buffers[i == 0 ? TABLE_pages : MORE_PAGES + i - 1]))
            return false;
        pages = part.bytes < pages.bytes
                    ? (table){(const char *)pages.rows + part.bytes, pages.bytes - part.bytes}
                    : (table){0};
    }
    return true;
}

static program_id program_of(const cohort *group)
{
    return uses_fields(group->row.archetype.strategy) ? MAIN_PROGRAM : OTHER_WALKS;
}

bool opencl_start(const backend *engine, const crowd_plan *plan, ledger *books, void **simulation)
{
    open_device *device = (open_device *)engine->own;
    device_simulation *run = allocate_owner(engine->context, sizeof *run);
    *simulation = run;
    if (!run)
        return false;
    run->space.device = run->device = device;
    run->agents = new_workspace(device);
    run->plan = plan;
    run->books = books;
    run->census = plan->census;
    run->census.slice_count = device->is_narrow ? device->threads : WIDE_SLICES;
    run->total_count = device->is_narrow ? device->threads : TOTALS_SLICES;
    if (!ALLOCATE(&run->space.memory, run->totals_read, run->total_count) ||
        !ALLOCATE(&run->space.memory, run->slices_read, tally_count(&run->census) * run->census.slice_count) ||
        !upload_ledger(run) || !set_up_census(run))
        return false;
    for (const cohort *group = plan->cohorts; group < plan->cohorts + plan->cohort_count; group++) {
        cl_mem buffers[WALK_BUFFERS];
        uint32_t pages_a_buffer = 0;
        if (!need_program(device, program_of(group)) ||
            !upload_tables(&run->space, group, buffers, &pages_a_buffer))
            return false;
    }
    return finish(&run->space); /* Some drivers find only now that they lack the memory. */
}

/* A batch that has room for more of a cohort's agents. NULL on failure. */
static agent_batch *batch_for(device_simulation *run, const cohort *group, uint32_t most)
{
    for (agent_batch *batch = run->batches.items; batch < run->batches.items + run->batches.count; batch++)
        if (batch->size < most &&
            walk_of(batch->first_cohort->row.archetype.strategy) == walk_of(group->row.archetype.strategy) &&
            memcmp(batch->first_cohort->tables, group->tables, sizeof group->tables) == 0)
            return batch;
    return PUSH(&run->agents.memory, run->batches, (agent_batch){.first_cohort = group})
               ? &run->batches.items[run->batches.count - 1]
               : NULL;
}

/* Agents too many for one buffer or one launch walk as several batches. */
static bool place_cohort(device_simulation *run, uint32_t number)
{
    pool *memory = &run->agents.memory;
    const cohort *group = &run->plan->cohorts[number];
    uint64_t fitting = run->device->device->about.largest_buffer_bytes / sizeof(agent_row);
    uint32_t most = fitting < MOST_BATCH ? (uint32_t)fitting : MOST_BATCH;
    for (uint32_t p = number, last_batch = NONE; p < run->everyone->party_count; p += run->plan->cohort_count)
        for (uint32_t done = 0; done < run->everyone->parties[p].count;) {
            agent_batch *batch = batch_for(run, group, most);
            if (!batch)
                return false;
            const placement some = {&run->everyone->parties[p], done, batch->size,
                                    least_of(run->everyone->parties[p].count - done, most - batch->size)};
            cohort_row row = group->row;
            row.first = batch->size;
            if ((batch - run->batches.items != last_batch && !PUSH(memory, batch->cohorts, row)) ||
                !PUSH(memory, batch->placements, some))
                return false;
            last_batch = (uint32_t)(batch - run->batches.items);
            batch->size += some.count;
            batch->cohorts.items[batch->cohorts.count - 1].end = batch->size;
            done += some.count;
        }
    return true;
}

static bool copy_column(device_simulation *run, cl_mem buffer, void *rows, size_t size, placement some,
                        bool is_upload)
{
    return !rows || transfer(&run->space, buffer, some.in_batch * size, (char *)rows + some.in_party * size,
                             some.count * size, is_upload);
}

static bool copy_batch(device_simulation *run, const agent_batch *batch, bool is_upload)
{
    for (const placement *some = batch->placements.items;
         some < batch->placements.items + batch->placements.count; some++) {
        const party_rows *rows = some->rows;
        if (!copy_column(run, batch->buffers[DUE], rows->due_ms, sizeof(uint32_t), *some, is_upload) ||
            !copy_column(run, batch->buffers[AGENTS], rows->agents, sizeof(agent_row), *some, is_upload) ||
            !copy_column(run, batch->buffers[DIARIES], rows->diaries, sizeof(diary_row), *some, is_upload) ||
            !copy_column(run, batch->buffers[TRAILS], rows->trails, sizeof(trail_row), *some, is_upload))
            return false;
    }
    return true;
}

static bool make_agent_buffers(device_simulation *run, agent_batch *batch)
{
    workspace *space = &run->agents;
    cl_mem *buffers = batch->buffers;
    size_t size = batch->size,
           listed = run->device->is_narrow ? 0 : LIST_COUNTS + 2 * size + size / WARP_LANES + WARP_LANES;
    buffers[CONDITIONS] = run->ledger_buffers[LEDGER_conditions];
    buffers[QUEUES] = run->ledger_buffers[LEDGER_queues];
    buffers[SEEN_DENSITY] = run->ledger_buffers[LEDGER_seen_density];
    buffers[TALLIES] = run->ledger_buffers[LEDGER_tallies];
    buffers[RECORDS] = run->ledger_buffers[LEDGER_records];
    buffers[SIZES] = run->sizes;
    buffers[TOTALS] = run->totals;
    buffers[LOG] = run->log;
    buffers[STRIDES] = run->strides;
    return make_zeroed(space, batch->cohorts.count, sizeof(cohort_row), &buffers[COHORTS]) &&
           make_zeroed(space, size, sizeof(uint32_t), &buffers[DUE]) &&
           make_zeroed(space, size, sizeof(agent_row), &buffers[AGENTS]) &&
           make_zeroed(space, size, sizeof(diary_row), &buffers[DIARIES]) &&
           make_zeroed(space, keeps_trails(batch->first_cohort) ? size : 1, sizeof(trail_row),
                       &buffers[TRAILS]) &&
           make_zeroed(space, listed, sizeof(uint32_t), &buffers[LISTS]);
}

static bool set_up_batch(device_simulation *run, agent_batch *batch)
{
#define KERNEL_NAME(name, strategy) [strategy] = {"walk_" #name, "finish_" #name},
    static const char *const NAMES[STRATEGY_COUNT][2] = {EACH_WALK(KERNEL_NAME)};
    workspace *space = &run->agents;
    const cl_mem *books = run->ledger_buffers, *buffers = batch->buffers;
    uint32_t pages_a_buffer = 0;
    if (!upload_tables(&run->space, batch->first_cohort, batch->buffers, &pages_a_buffer) ||
        !make_agent_buffers(run, batch))
        return false;
    if (!overwrite(&run->space, buffers[COHORTS], batch->cohorts.items,
                   batch->cohorts.count * sizeof(cohort_row)) ||
        !copy_batch(run, batch, true))
        return false;
    const cl_mem opening[OPENING_BUFFERS] = {run->stretches,
                                             run->courses,
                                             run->first_way,
                                             run->slowdowns,
                                             books[LEDGER_tallies],
                                             run->elsewhere,
                                             books[LEDGER_conditions],
                                             books[LEDGER_queues],
                                             books[LEDGER_depths],
                                             books[LEDGER_alarms],
                                             books[LEDGER_totals],
                                             books[LEDGER_peaks],
                                             run->sizes,
                                             buffers[DUE],
                                             buffers[AGENTS],
                                             buffers[LISTS]};
    space->program = MAIN_PROGRAM;
    if (!make_kernel(space, "open_window", opening, OPENING_BUFFERS, &batch->open) ||
        !SET_NUMBERS(space, batch->open, OPENING_BUFFERS, batch->size, has_other_ranks(run)))
        return false;
    space->program = program_of(batch->first_cohort);
    const char *const *names = NAMES[walk_of(batch->first_cohort->row.archetype.strategy)];
    device_kernel *kernels[2] = {&batch->walk, &batch->finish};
    for (int i = 0; i < (run->device->is_narrow ? 1 : 2); i++)
        if (!make_kernel(space, names[i], buffers, WALK_BUFFERS, kernels[i]) ||
            !SET_NUMBERS(space, *kernels[i], WALK_BUFFERS, pages_a_buffer, batch->size))
            return false;
    return true;
}

/* With no agents there is still one batch, to take the census. */
bool opencl_take_agents(void *simulation, roster *everyone)
{
    device_simulation *run = simulation;
    uint64_t fitting = run->device->device->about.largest_buffer_bytes / sizeof(stride_row);
    run->everyone = everyone;
    everyone->log.room = fitting < everyone->log.room ? (uint32_t)fitting : everyone->log.room;
    for (uint32_t number = 0; number < run->plan->cohort_count; number++)
        if (!place_cohort(run, number))
            return false;
    if (run->batches.count == 0 && !batch_for(run, run->plan->cohorts, 0))
        return false;
    if (!make_zeroed(&run->agents, 1, sizeof(log_row), &run->log) ||
        !make_zeroed(&run->agents, everyone->log.room, sizeof(stride_row), &run->strides) ||
        !overwrite(&run->space, run->log, &everyone->log, sizeof(log_row)))
        return false;
    for (uint32_t b = 0; b < run->batches.count; b++)
        if (!set_up_batch(run, &run->batches.items[b]))
            return false;
    return true;
}

bool opencl_return_agents(void *simulation)
{
    device_simulation *run = simulation;
    roster *everyone = run->everyone;
    for (uint32_t b = 0; b < run->batches.count; b++)
        if (!copy_batch(run, &run->batches.items[b], false))
            return false;
    if (!download(&run->space, run->log, &everyone->log, sizeof(log_row)) || !wait_for_device(run))
        return false;
    size_t logged_bytes = least_of(everyone->log.count, everyone->log.room) * sizeof(stride_row);
    if (logged_bytes > 0 &&
        (!download(&run->space, run->strides, everyone->strides, logged_bytes) || !wait_for_device(run)))
        return false;
    workspace_free(&run->agents);
    run->agents = new_workspace(run->device);
    memset(&run->batches, 0, sizeof run->batches);
    return true;
}

/* Lists who is due in a batch. The first batch takes the census too. */
static bool open_window(device_simulation *run, uint32_t number, window_row window)
{
    const agent_batch *batch = &run->batches.items[number];
    if (run->device->is_narrow && (number > 0 || window.phase == FREE_FLOW))
        return true;
    return SET_NUMBERS(&run->space, batch->open, OPENING_WINDOW, window.until_ms, window.number,
                       number == 0 ? window.phase : FREE_FLOW) &&
           launch_for(run, batch->open, most_of(batch->size, number == 0 ? run->census.stretch_count : 1));
}

static bool launch_round(device_simulation *run, const agent_batch *batch, device_kernel kernel,
                         window_row window, uint32_t round, uint32_t most_steps)
{
    run->launches++;
    return SET_NUMBERS(&run->space, kernel, WALK_WINDOW, window.from_ms, window.until_ms,
                       window.phase == FREE_FLOW, round, run->launches, most_steps) &&
           launch_for(run, kernel, batch->size + WARP_LANES);
}

/* Nobody knows how many launches the longest trip takes, so after each few the host asks who is left. The last
 * launch finds nobody, and leaves all the lists empty. */
static bool walk_batch_freely(device_simulation *run, const agent_batch *batch, window_row window)
{
    enum { STEPS_A_LAUNCH = 60, LAUNCHES_A_WAIT = 4 * WALK_ROUNDS }; /* llvmpipe allows 65,535 loop passes. */
    for (uint32_t round = 0, listed = 1; listed > 0;) {
        for (uint32_t end = round + LAUNCHES_A_WAIT; round < end; round++)
            if (!launch_round(run, batch, batch->finish, window, round, round == 0 ? 1 : STEPS_A_LAUNCH))
                return false;
        if (!download(&run->space, batch->buffers[LISTS], run->list_counts, sizeof run->list_counts) ||
            !wait_for_device(run))
            return false;
        listed = 0;
        for (int i = 0; i < LIST_COUNTS; i++)
            listed |= run->list_counts[i];
    }
    return true;
}

static bool walk_batch(device_simulation *run, const agent_batch *batch, window_row window)
{
    if (run->device->is_narrow)
        return launch_round(run, batch, batch->walk, window, 0, NONE);
    if (window.phase == FREE_FLOW)
        return walk_batch_freely(run, batch, window);
    for (uint32_t round = 0; round < WALK_ROUNDS; round++)
        if (!launch_round(run, batch, round + 1 < WALK_ROUNDS ? batch->walk : batch->finish, window, round,
                          NONE))
            return false;
    return true;
}

bool opencl_advance(void *simulation, window_row window)
{
    enum { LAUNCH_COST = 20000 }; /* In agents. */
    device_simulation *run = simulation;
    for (uint32_t b = 0; b < run->batches.count; b++)
        if (!open_window(run, b, window))
            return false;
    if (counts_views(run->plan) && window.phase != FREE_FLOW &&
        !launch_for(run, run->count_views, run->census.way_count))
        return false;
    run->queued += run->census.stretch_count;
    for (uint32_t b = 0; b < run->batches.count; b++) {
        if (!walk_batch(run, &run->batches.items[b], window))
            return false;
        run->queued += run->batches.items[b].size + LAUNCH_COST;
    }
    return run->queued < MOST_QUEUED || wait_for_device(run);
}

static void tell_of_lanes(device_simulation *run)
{
    wend_backend_info *info = run->device->info;
    uint64_t lane_steps = 0, busy_lane_steps = 0;
    for (uint32_t i = 0; i < run->total_count; i++) {
        lane_steps += run->totals_read[i].lane_steps;
        busy_lane_steps += run->totals_read[i].busy_lane_steps;
    }
    info->lane_steps += lane_steps - run->lane_steps;
    info->busy_lane_steps += busy_lane_steps - run->busy_lane_steps;
    run->lane_steps = lane_steps;
    run->busy_lane_steps = busy_lane_steps;
}

bool opencl_read(void *simulation)
{
    device_simulation *run = simulation;
    for (size_t i = 0; i < LEDGER_TABLE_COUNT; i++) {
        ledger_table own = ledger_table_at(run->plan, run->books, i);
        if (i == LEDGER_tallies) {
            own.rows = run->slices_read;
            own.count *= run->census.slice_count;
        }
        if (!download(&run->space, run->ledger_buffers[i], own.rows, own.count * own.row_size))
            return false;
    }
    if (!download(&run->space, run->totals, run->totals_read, run->total_count * sizeof *run->totals_read) ||
        !wait_for_device(run))
        return false;
    sum_tallies(run->books->tallies, run->slices_read, tally_count(&run->census), run->census.slice_count);
    sum_trip_totals(run->books, run->totals_read, run->total_count);
    tell_of_lanes(run);
    return true;
}

bool opencl_count_own(void *simulation, count_row *own)
{
    device_simulation *run = simulation;
    size_t rows = tally_count(&run->census);
    return launch_for(run, run->count_own, (uint32_t)rows) &&
           download(&run->space, run->own_counts, own, rows * sizeof *own) && wait_for_device(run);
}

bool opencl_set_elsewhere(void *simulation, const count_row *others)
{
    device_simulation *run = simulation;
    return overwrite(&run->space, run->elsewhere, others, tally_count(&run->census) * sizeof *others);
}

/* The agents' buffers may be the host's own memory, which launches must be done with before it is freed. */
void opencl_stop(void *simulation)
{
    device_simulation *run = simulation;
    workspace agents = run->agents;
    workspace_free(&run->space);
    workspace_free(&agents);
}
