#include "crowd/state/state.h"

#include "base/cluster.h"

run_state *new_state(const run_plan *plan)
{
    run_state *state = allocate_owner(plan->memory.context, sizeof *state);
    if (!state)
        return NULL;
    pool *memory = &state->memory;
    size_t rows = tally_count(&plan->flat.census), shared_rows = memory->context->cluster.ranks > 1 ? rows : 0;
    state->plan = plan;
    state->clock.now_ms = EPOCH_MS;
    state->last_start_ms = plan->count_until_ms;
    if (make_roster(memory, plan, &state->everyone) && make_ledger(memory, &plan->flat, &state->books) &&
        ALLOCATE(memory, state->passes, rows) && ALLOCATE(memory, state->own_counts, shared_rows) &&
        ALLOCATE(memory, state->other_counts, shared_rows))
        return state;
    run_state_free(state);
    return NULL;
}

void run_state_free(run_state *state)
{
    if (!state)
        return;
    if (state->simulation)
        state->plan->engine->ops->stop(state->simulation);
    roster_free(&state->everyone);
    pool_free(&state->memory);
}

static bool report_walking(const run_state *state, uint32_t at_ms)
{
    const run_plan *plan = state->plan;
    double whole = plan->agents * (plan->count_until_ms - plan->first_ms) / 1000;
    double done = plan->agents * (least_of(at_ms, plan->count_until_ms) - plan->first_ms) / 1000;
    return report_progress(state->memory.context, "simulating", "agent-seconds", whole * plan->number + done,
                           whole * plan->of_runs);
}

bool walk_freely(const backend *engine, void *simulation, roster *rows, uint32_t until_ms)
{
    return engine->ops->take_agents(simulation, rows) &&
           engine->ops->advance(simulation, (window_row){.until_ms = until_ms, .phase = FREE_FLOW}) &&
           engine->ops->return_agents(simulation);
}

static bool open_log(run_state *state, uint32_t strides_an_agent)
{
    enum { SPARE_STRIDES = 1 << 14 };
    run_roster *everyone = &state->everyone;
    double watched = 0;
    for (uint32_t b = 0; b < everyone->block_count; b++)
        watched += everyone->blocks[b].watched;
    if (watched > 0)
        everyone->rows.log.room = (uint32_t)fmin(watched * strides_an_agent + SPARE_STRIDES, 1e9);
    return ALLOCATE(&state->memory, everyone->rows.strides, everyone->rows.log.room);
}

static bool keep_strides(void *user, const void *rows, uint32_t count)
{
    run_state *state = user;
    const stride_list more = {(stride_row *)rows, count, count};
    return APPEND_LIST(&state->memory, state->strides, more);
}

static bool close_log(run_state *state)
{
    wend_context *context = state->memory.context;
    roster *rows = &state->everyone.rows;
    uint32_t lost = excess_of(rows->log.count, rows->log.room);
    if (state->plan->track_count > 0 &&
        (!sum_over_ranks(context, &lost, 1, sizeof lost) ||
         !visit_rows_of_ranks(context, rows->strides, least_of(rows->log.count, rows->log.room),
                              sizeof(stride_row), keep_strides, state)))
        return false;
    state->clock.lost_strides += lost;
    pool_release(&state->memory, rows->strides);
    rows->strides = NULL;
    rows->log = (log_row){0};
    return true;
}

/* Fills the town with those who are under way when the warm-up starts. Nobody was in their way. Only an agent's
 * last stride can reach into the counted time. */
static bool lead_in(run_state *state)
{
    const backend *engine = state->plan->engine->on_host;
    run_roster *everyone = &state->everyone;
    void *simulation = NULL;
    bool is_started = engine->ops->start(engine, &state->plan->flat, &state->books, &simulation),
         going = is_started;
    while (going && everyone->drawn_until_ms < EPOCH_MS) {
        going = report_walking(state, everyone->drawn_until_ms);
        if (going) {
            going = renew_roster(everyone, everyone->drawn_until_ms + PERIOD_MS) && open_log(state, 1) &&
                    walk_freely(engine, simulation, &everyone->rows, EPOCH_MS) && close_log(state);
            state->is_spoilt = !going;
        }
    }
    if (is_started)
        going = engine->ops->read(simulation) && going;
    if (simulation)
        engine->ops->stop(simulation);
    for (size_t row = 0; row < tally_count(&state->plan->flat.census); row++)
        state->books.tallies[row].counts.joined = 0; /* They joined no queue. */
    return going;
}

/* The only traffic of a window: each rank tells the others where its agents are. */
static bool share_counts(run_state *state)
{
    wend_context *context = state->memory.context;
    const backend_ops *ops = state->plan->engine->ops;
    size_t rows = tally_count(&state->plan->flat.census);
    if (context->cluster.ranks == 1)
        return true;
    if (!ops->count_own(state->simulation, state->own_counts))
        return false;
    memcpy(state->other_counts, state->own_counts, rows * sizeof(count_row));
    if (!sum_over_ranks(context, state->other_counts, rows * sizeof(count_row) / sizeof(uint32_t),
                        sizeof(uint32_t)))
        return false;
    for (count_row *others = state->other_counts, *own = state->own_counts; own < state->own_counts + rows;
         others++, own++)
        *others = (count_row){others->present - own->present, others->parked - own->parked,
                              others->joined - own->joined, others->passed - own->passed};
    return ops->set_elsewhere(state->simulation, state->other_counts);
}

static bool take_back_roster(run_state *state)
{
    if (!state->is_lent)
        return true;
    if (!state->plan->engine->ops->return_agents(state->simulation))
        return false;
    state->is_lent = false;
    return close_log(state);
}

bool recall_agents(run_state *state)
{
    return take_back_roster(state) && renew_roster(&state->everyone, 0);
}

/* The log has room for each watched agent to cross a street of a few metres after another, for as long as it
 * lasts. */
static bool lend_roster(run_state *state, uint32_t until_ms)
{
    enum { MS_A_STRIDE = 2500, MOST_STRIDES = 256 };
    const run_plan *plan = state->plan;
    uint32_t end_ms = least_of(most_of(state->everyone.drawn_until_ms, until_ms), plan->count_until_ms);
    uint32_t logged_ms = excess_of(end_ms, most_of(state->clock.now_ms, plan->count_from_ms - PERIOD_MS));
    state->is_lent = open_log(state, least_of(logged_ms / MS_A_STRIDE, MOST_STRIDES)) &&
                     plan->engine->ops->take_agents(state->simulation, &state->everyone.rows);
    return state->is_lent;
}

/* A period's trips, or as many periods' as the back end likes to be handed. Ranks must all stop at the same
 * times. */
static uint32_t end_of_intake(const run_state *state, uint32_t until_ms)
{
    enum { MOST_PERIODS = 30, PERIODS_A_TRIP = 3 };
    const run_plan *plan = state->plan;
    double wanted = state->memory.context->cluster.ranks > 1
                        ? 0
                        : plan->engine->least_intake * PERIODS_A_TRIP / plan->agents;
    uint32_t periods = state->clock.now_ms < plan->count_until_ms ? (uint32_t)fmin(wanted, MOST_PERIODS) : 0;
    return least_of((divide_up(until_ms, PERIOD_MS) + periods) * PERIOD_MS, state->last_start_ms);
}

bool read_ledger(run_state *state)
{
    if (state->simulation && !state->plan->engine->ops->read(state->simulation))
        return false;
    for (size_t row = 0; row < tally_count(&state->plan->flat.census); row++)
        state->passes[row] += state->books.tallies[row].counts.passed - (uint32_t)state->passes[row];
    state->unread = 0;
    return true;
}

static bool sum_trips(wend_context *context, trip_totals *trips)
{
    return sum_over_ranks(context, trips, sizeof *trips / sizeof(uint64_t), sizeof(uint64_t));
}

static bool end_warm_up(run_state *state)
{
    if (!read_ledger(state))
        return false;
    state->clock.after_warm_up = state->books.trips;
    return sum_trips(state->memory.context, &state->clock.after_warm_up);
}

static bool walk_window(run_state *state, uint32_t until_ms)
{
    const run_plan *plan = state->plan;
    run_clock *clock = &state->clock;
    uint32_t phase = clock->now_ms < plan->count_from_ms    ? WARMING_UP
                     : clock->now_ms < plan->count_until_ms ? COUNTED
                                                            : OVERTIME;
    if (clock->now_ms == plan->count_from_ms && !end_warm_up(state))
        return false;
    if (state->everyone.drawn_until_ms < least_of(until_ms, state->last_start_ms) &&
        (!take_back_roster(state) || !renew_roster(&state->everyone, end_of_intake(state, until_ms))))
        return false;
    if ((!state->is_lent && !lend_roster(state, until_ms)) || !share_counts(state) ||
        !plan->engine->ops->advance(state->simulation,
                                    (window_row){clock->now_ms, until_ms, clock->windows + 1, phase}))
        return false;
    clock->now_ms = until_ms;
    clock->windows++;
    clock->counted_windows += phase == COUNTED;
    state->unread += (uint64_t)plan->agents;
    return state->unread < INT32_MAX / 2 || read_ledger(state);
}

static bool start_back_end(run_state *state)
{
    const backend *engine = state->plan->engine;
    if (state->everyone.drawn_until_ms < EPOCH_MS && !lead_in(state))
        return false;
    state->is_spoilt = !engine->ops->start(engine, &state->plan->flat, &state->books, &state->simulation);
    return !state->is_spoilt;
}

bool walk_until(run_state *state, uint32_t end_ms, const run_watcher *watcher)
{
    if (state->is_spoilt)
        return fail(state->memory.context, WEND_BAD_ARGUMENT,
                    "this crowd has failed, and cannot go on. Make another");
    if (!state->simulation && !start_back_end(state))
        return false;
    while (state->clock.now_ms < end_ms) {
        if (!report_walking(state, state->clock.now_ms))
            return false;
        state->is_spoilt =
            !walk_window(state, least_of(state->clock.now_ms + state->plan->flat.census.window_ms, end_ms));
        if (state->is_spoilt || (watcher && !watcher->between_windows(watcher->user)))
            return false;
    }
    return true;
}

static void *copy_rows(pool *memory, const void *rows, size_t count, size_t size)
{
    void *copy = pool_allocate(memory, count, size);
    return copy ? memcpy(copy, rows, count * size) : NULL;
}

bool merge_ledgers(pool *memory, const run_state *state, ledger *all, uint64_t **passes)
{
    wend_context *context = memory->context;
    size_t rows = tally_count(&state->plan->flat.census);
    uint32_t *longest_ms = NULL;
    *all = state->books;
    *passes = state->passes;
    if (context->cluster.ranks == 1)
        return true;
    all->tallies = copy_rows(memory, all->tallies, rows, sizeof(tally_row));
    all->records = copy_rows(memory, all->records, rows, sizeof(record_row));
    *passes = copy_rows(memory, *passes, rows, sizeof(uint64_t));
    if (!all->tallies || !all->records || !*passes || !ALLOCATE(memory, longest_ms, rows))
        return false;
    for (size_t row = 0; row < rows; row++) {
        longest_ms[row] = all->records[row].longest_wait_ms;
        all->records[row].longest_wait_ms = 0;
    }
    /* A record's 32-bit counts do not wrap, so they can be summed in pairs. */
    if (!sum_over_ranks(context, all->tallies, rows * sizeof(tally_row) / sizeof(uint32_t), sizeof(uint32_t)) ||
        !sum_over_ranks(context, all->records, rows * sizeof(record_row) / sizeof(uint64_t),
                        sizeof(uint64_t)) ||
        !sum_over_ranks(context, *passes, rows, sizeof(uint64_t)) || !max_over_ranks(context, longest_ms, rows))
        return false;
    for (size_t row = 0; row < rows; row++)
        all->records[row].longest_wait_ms = longest_ms[row];
    return sum_trips(context, &all->trips);
}
