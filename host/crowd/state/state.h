/* A run under way: its clock, its roster and its ledger. This drives a back end through time, by either
 * schedule. */
#ifndef WEND_CROWD_STATE_STATE_H
#define WEND_CROWD_STATE_STATE_H

#include "crowd/state/span.h"

/* How far a run has got. */
typedef struct {
    uint32_t now_ms;
    uint32_t windows, counted_windows;
    uint32_t lost_strides; /* That had no room in the log. */
} run_clock;

/* The counts of a tally that would otherwise wrap. The second is kept only trip by trip. */
typedef struct {
    uint64_t passes, presence;
} long_tally;

typedef struct {
    pool memory;
    const run_plan *plan;
    run_clock clock;
    run_roster everyone;
    ledger books;
    long_tally *sums;    /* Beside the tallies. */
    stride_list strides; /* Of all ranks, in no order. */
    stride_log log;
    span_walk span;
    uint32_t last_start_ms; /* No trip starts from then on. */

    void *simulation; /* The back end's, once the lead-in is over. */
    bool is_lent;     /* The back end has the roster. */
    bool is_spoilt;   /* A window failed half-way. */
    uint64_t unread;  /* Agents, summed over the windows since the ledger was last read. */
    count_row *own_counts, *other_counts;
} run_state;

/* A run that has not begun. The plan must outlive it. NULL on failure. */
run_state *new_state(const run_plan *plan);

/* Takes NULL. */
void run_state_free(run_state *state);

static inline bool has_begun(const run_state *state)
{
    return state->clock.windows > 0 || state->simulation || state->span.until_ms > 0 ||
           state->everyone.drawn_until_ms > state->plan->first_ms;
}

/* Whoever wants to act between windows. It returns false to stop the run. */
typedef struct {
    bool (*between_windows)(void *user);
    void *user;
    bool is_eager; /* Trip by trip too, it wants a turn after every window. */
} run_watcher;

/* Walks on to a time. `watcher` may be NULL. */
bool walk_until(run_state *state, uint32_t end_ms, const run_watcher *watcher);

/* Takes the roster back from the back end, without those who have ended. */
bool recall_agents(run_state *state);

/* Brings the ledger and the sums up to date. */
bool read_ledger(run_state *state);

/* A copy of a state's ledger and sums, with the counts of all ranks. It shares the tables that they have
 * alike. */
bool merge_ledgers(pool *memory, const run_state *state, ledger *all, long_tally **sums);

#endif
