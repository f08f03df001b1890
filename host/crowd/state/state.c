#include "crowd/state/state.h"

#include "base/cluster.h"

run_state *new_state(const run_plan *plan)
{
    run_state *state = allocate_owner(plan->memory.context, sizeof *state);
    if (!state)
        return NULL;
    pool *memory = &state->memory;
    size_t rows = tally_count(&plan->flat.census),
           shared_rows = memory->context->cluster.ranks > 1 && plan->schedule == IN_WINDOWS ? rows : 0;
    state->plan = plan;
    state->clock.now_ms = EPOCH_MS;
    state->last_start_ms = plan->count_until_ms;
    if (make_roster(memory, plan, &state->everyone) && make_ledger(memory, &plan->flat, &state->books) &&
        ALLOCATE(memory, state->sums, rows) && ALLOCATE(memory, state->own_counts, shared_rows) &&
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

static bool gather_strides(run_state *state)
{
    return state->plan->track_count == 0 ||
           gather_logs(&state->memory, &state->log, &state->strides, &state->clock.lost_strides);
}

/* Takes up a span that was cancelled, or else begins one that ends at `until_ms`. */
static bool walk_freely(run_state *state, const backend *engine, void *simulation, uint32_t until_ms)
{
    const span_walker walker = {&state->memory,   engine,      simulation,
                                &state->everyone, &state->log, state->last_start_ms};
    if (state->span.until_ms == 0)
        state->span = (span_walk){state->clock.windows > 0 ? state->clock.now_ms : state->plan->first_ms,
                                  until_ms, 0, false};
    bool walked = walk_span(&walker, &state->span);
    state->is_spoilt = state->span.is_spoilt || (walked && !gather_strides(state));
    return walked && !state->is_spoilt;
}

/* Fills the town with those who are under way when the warm-up starts. Nobody was in their way. */
static bool lead_in(run_state *state)
{
    const backend *engine = state->plan->engine->on_host;
    void *simulation = NULL;
    bool is_started = engine->ops->start(engine, &state->plan->flat, &state->books, &simulation);
    bool going = is_started && walk_freely(state, engine, simulation, EPOCH_MS);
    if (is_started)
        going = engine->ops->read(simulation) && going;
    if (simulation)
        engine->ops->stop(simulation);
    for (size_t row = 0; row < tally_count(&state->plan->flat.census); row++)
        state->books.tallies[row].counts.joined = 0; /* They joined no queue. */
    count_agents_present(&state->everyone, state->books.tallies);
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
    return close_log(&state->memory, &state->log, &state->everyone.rows) && gather_strides(state);
}

bool recall_agents(run_state *state)
{
    return take_back_roster(state) && renew_roster(&state->everyone, 0);
}

static bool lend_roster(run_state *state, uint32_t until_ms)
{
    run_roster *everyone = &state->everyone;
    state->is_lent = open_log(&state->memory, &state->log, everyone, state->clock.now_ms,
                              most_of(everyone->drawn_until_ms, until_ms)) &&
                     state->plan->engine->ops->take_agents(state->simulation, &everyone->rows);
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
    for (size_t row = 0; row < tally_count(&state->plan->flat.census); row++) {
        long_tally *sum = &state->sums[row];
        count_row counts = state->books.tallies[row].counts;
        sum->passes += counts.passed - (uint32_t)sum->passes;
        sum->presence += state->plan->schedule == BY_TRIPS ? counts.present - (uint32_t)sum->presence : 0;
    }
    state->unread = 0;
    return true;
}

static bool walk_window(run_state *state, uint32_t until_ms)
{
    const run_plan *plan = state->plan;
    run_clock *clock = &state->clock;
    uint32_t phase = clock->now_ms < plan->count_from_ms    ? WARMING_UP
                     : clock->now_ms < plan->count_until_ms ? COUNTED
                                                            : OVERTIME;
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

static uint32_t end_of_span(const run_state *state, uint32_t end_ms, const run_watcher *watcher)
{
    double span_ms =
        watcher && watcher->is_eager ? state->plan->flat.census.window_ms : longest_span_ms(state->plan);
    return state->span.until_ms > 0 ? state->span.until_ms
                                    : (uint32_t)fmin(state->clock.now_ms + span_ms, end_ms);
}

/* The clock moves on as if the span had been walked in windows. */
static bool walk_trips(run_state *state, uint32_t until_ms)
{
    const run_plan *plan = state->plan;
    run_clock *clock = &state->clock;
    uint32_t window_ms = plan->flat.census.window_ms;
    if (!walk_freely(state, plan->engine, state->simulation, until_ms))
        return false;
    state->unread += (uint64_t)plan->agents * divide_up(until_ms - clock->now_ms, window_ms);
    clock->now_ms = until_ms;
    clock->windows = divide_up(until_ms - EPOCH_MS, window_ms);
    clock->counted_windows =
        divide_up(excess_of(least_of(until_ms, plan->count_until_ms), plan->count_from_ms), window_ms);
    state->is_spoilt = state->unread >= INT32_MAX / 2 && !read_ledger(state);
    return !state->is_spoilt;
}

static bool start_back_end(run_state *state)
{
    const backend *engine = state->plan->engine;
    if (state->plan->schedule == IN_WINDOWS && state->everyone.drawn_until_ms < EPOCH_MS && !lead_in(state))
        return false;
    state->is_spoilt = !engine->ops->start(engine, &state->plan->flat, &state->books, &state->simulation);
    return !state->is_spoilt;
}

static bool walk_next_window(run_state *state, uint32_t end_ms)
{
    if (!report_walking(state->plan, state->clock.now_ms))
        return false;
    state->is_spoilt =
        !walk_window(state, least_of(state->clock.now_ms + state->plan->flat.census.window_ms, end_ms));
    return !state->is_spoilt;
}

bool walk_until(run_state *state, uint32_t end_ms, const run_watcher *watcher)
{
    if (state->is_spoilt)
        return fail(state->memory.context, WEND_BAD_ARGUMENT,
                    "this crowd has failed, and cannot go on. Make another");
    if (!state->simulation && !start_back_end(state))
        return false;
    while (state->clock.now_ms < end_ms || state->span.until_ms > 0) {
        bool walked = state->plan->schedule == BY_TRIPS ? walk_trips(state, end_of_span(state, end_ms, watcher))
                                                        : walk_next_window(state, end_ms);
        if (!walked || (watcher && !watcher->between_windows(watcher->user)))
            return false;
    }
    return true;
}

static void *copy_rows(pool *memory, const void *rows, size_t count, size_t size)
{
    void *copy = pool_allocate(memory, count, size);
    return copy ? memcpy(copy, rows, count * size) : NULL;
}

bool merge_ledgers(pool *memory, const run_state *state, ledger *all, long_tally **sums)
{
    wend_context *context = memory->context;
    size_t rows = tally_count(&state->plan->flat.census);
    uint32_t *longest_ms = NULL;
    *all = state->books;
    *sums = state->sums;
    if (context->cluster.ranks == 1)
        return true;
    all->tallies = copy_rows(memory, all->tallies, rows, sizeof(tally_row));
    all->records = copy_rows(memory, all->records, rows, sizeof(record_row));
    *sums = copy_rows(memory, *sums, rows, sizeof(long_tally));
    if (!all->tallies || !all->records || !*sums || !ALLOCATE(memory, longest_ms, rows))
        return false;
    for (size_t row = 0; row < rows; row++) {
        longest_ms[row] = all->records[row].longest_wait_ms;
        all->records[row].longest_wait_ms = 0;
    }
    /* A record's 32-bit counts do not wrap, so they can be summed in pairs. */
    if (!sum_over_ranks(context, all->tallies, rows * sizeof(tally_row) / sizeof(uint32_t), sizeof(uint32_t)) ||
        !sum_over_ranks(context, all->records, rows * sizeof(record_row) / sizeof(uint64_t),
                        sizeof(uint64_t)) ||
        !sum_over_ranks(context, *sums, rows * sizeof(long_tally) / sizeof(uint64_t), sizeof(uint64_t)) ||
        !max_over_ranks(context, longest_ms, rows))
        return false;
    for (size_t row = 0; row < rows; row++)
        all->records[row].longest_wait_ms = longest_ms[row];
    return sum_over_ranks(context, all->trips, ERAS * sizeof(trip_totals) / sizeof(uint64_t), sizeof(uint64_t));
}
