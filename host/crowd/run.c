#include "crowd/run.h"

#include "base/cluster.h"
#include "crowd/again/again.h"

enum { LONGEST_OVERTIME_MS = 86400000 };
enum { CLEARING_EVENTS, ENDING_TRIPS };

crowd_run *begin_run(run_plan *plan)
{
    crowd_run *run = plan ? allocate_owner(plan->memory.context, sizeof *run) : NULL;
    if (!run) {
        run_plan_free(plan);
        return NULL;
    }
    run->plan = plan;
    if (settle_plan(plan) && check_ranks_agree(run->memory.context, glance_at_plan(plan), "map or scenario") &&
        start_outcome(&run->memory, plan, &run->outcome))
        run->state = new_state(plan);
    if (run->state)
        return run;
    crowd_run_free(run);
    return NULL;
}

void crowd_run_free(crowd_run *run)
{
    if (!run)
        return;
    run_state_free(run->state);
    run_plan_free(run->plan);
    pool_free(&run->memory);
}

bool restart_run(crowd_run *run, const backend *engine)
{
    run_plan *plan = run->plan;
    run_state *fresh = new_state(plan);
    if (!fresh)
        return false;
    run_state_free(run->state);
    plan->engine = engine;
    run->state = fresh;
    run->stage = CLEARING_EVENTS;
    run->outcome.strides.count = 0;
    return true;
}

static bool try_the_record(crowd_run *run)
{
    run_state *shorter = NULL;
    if (!start_from_record(run->plan, &shorter))
        return false;
    if (shorter) {
        run_state_free(run->state);
        run->state = shorter;
        for (uint32_t p = 0; p < shorter->everyone.rows.party_count; p++)
            run->outcome.info.trips_walked_again += shorter->everyone.rows.parties[p].count;
    }
    return true;
}

bool advance_run(crowd_run *run, uint32_t until_ms, const run_watcher *watcher)
{
    bool is_to_the_end = until_ms == run->plan->count_until_ms;
    if (run->state->clock.now_ms > run->plan->count_until_ms || run->stage > CLEARING_EVENTS)
        return true;
    if (is_to_the_end && !has_begun(run->state) && !(watcher && watcher->is_eager) && !try_the_record(run))
        return false;
    return walk_until(run->state, until_ms, watcher) &&
           take_stock(&run->memory, run->state, STOCK_OF_FLOWS | STOCK_OF_QUEUES, &run->outcome) &&
           (!is_to_the_end || record_walk(run->state));
}

static bool count_guests_left(run_state *state, uint64_t *left)
{
    event_tally tallies[MOST_MEMBERS];
    if (!tally_events(&state->everyone, tallies))
        return false;
    *left = 0;
    for (uint32_t e = 0; e < state->plan->settings.events.count; e++)
        *left += state->plan->settings.events.items[e].people - tallies[e].arrived - tallies[e].abandoned;
    return true;
}

static bool count_agents_left(run_state *state, uint64_t *left)
{
    *left = 0;
    for (uint32_t p = 0; p < state->everyone.rows.party_count; p++)
        *left += state->everyone.rows.parties[p].count;
    return sum_over_ranks(state->memory.context, left, 1, sizeof *left);
}

/* Walks on, counting no more flow, until nobody is left of some people. It gives up after a day. */
static bool walk_overtime(run_state *state, bool (*count_left)(run_state *state, uint64_t *left))
{
    const run_plan *plan = state->plan;
    uint32_t window_ms = plan->flat.census.window_ms, step_ms = PERIOD_MS / window_ms * window_ms;
    for (uint64_t left = 0; state->clock.now_ms < plan->count_until_ms + LONGEST_OVERTIME_MS;) {
        uint32_t into_step_ms = (state->clock.now_ms - plan->count_until_ms) % step_ms;
        if (!recall_agents(state) || !count_left(state, &left))
            return false;
        if (left == 0 && into_step_ms == 0)
            return true;
        if (!walk_until(state, state->clock.now_ms + step_ms - into_step_ms, NULL))
            return false;
    }
    return true;
}

/* The usual crowd goes on setting out meanwhile. */
static bool clear_events(crowd_run *run)
{
    run->state->last_start_ms = NONE;
    return run->plan->settings.events.count == 0 ||
           (walk_overtime(run->state, count_guests_left) &&
            take_stock(&run->memory, run->state, STOCK_OF_QUEUES, &run->outcome));
}

/* Until a trip has ended, nobody knows whether it passes the street. So a first walk lists those that do, and a
 * second, which is the very same, counts them apart. */
static bool follow_passers(crowd_run *run)
{
    run->state->last_start_ms = run->state->everyone.drawn_until_ms;
    if (!walk_overtime(run->state, count_agents_left))
        return false;
    run_state *again = new_state(run->plan);
    bool is_followed = again && follow_trips(&again->memory, &run->state->everyone, &again->everyone) &&
                       walk_until(again, run->plan->count_until_ms, NULL) &&
                       take_stock(&run->memory, again, STOCK_OF_FOLLOWED, &run->outcome);
    run_state_free(again);
    return is_followed;
}

bool finish_run(crowd_run *run)
{
    if (run->stage == CLEARING_EVENTS && !clear_events(run))
        return false;
    run->stage = ENDING_TRIPS;
    if (run->plan->shared.through_street != NONE && !follow_passers(run))
        return false;
    run_state_free(run->state); /* Each replicate needs the room. */
    run->state = NULL;
    return true;
}

crowd_run *run_whole(run_plan *plan)
{
    crowd_run *run = begin_run(plan);
    if (run && advance_run(run, run->plan->count_until_ms, NULL) && finish_run(run))
        return run;
    crowd_run_free(run);
    return NULL;
}
