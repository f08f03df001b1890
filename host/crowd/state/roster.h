/* The agents of a run who are out, or are about to be. Every few minutes of its clock, those who have ended are
 * taken off the roster, and those who set out next are put on it. So memory follows the crowd, and not the
 * run's length. */
#ifndef WEND_CROWD_STATE_ROSTER_H
#define WEND_CROWD_STATE_ROSTER_H

#include "base/structures/sort.h"
#include "crowd/plan/departures.h"

/* Names of trips, as keys. */
typedef LIST(keyed_index) trip_list;

typedef struct {
    uint32_t arrived, abandoned;
    uint32_t last_ms; /* When the latest of those ended. */
} event_tally;

/* What a block's ended trips have left behind. */
typedef struct {
    OWN_CACHE_LINES pool memory; /* It owns the block's parties too. */
    trip_list passers;           /* Those that passed the street whose trips are counted apart. */
    event_tally events[MOST_MEMBERS];
    uint32_t watched; /* Of those on the roster. */
} roster_block;

typedef struct {
    const run_plan *plan;
    roster rows;
    roster_block *blocks; /* This rank's. */
    uint32_t first_block, block_count;
    uint32_t drawn_until_ms;
    trip_list followed;     /* Sorted: the trips to be counted apart. */
    uint8_t *followed_bits; /* Set for the ends of their keys, which saves searching for most others. */
} run_roster;

/* An empty one, which needs roster_free() even if this fails. */
bool make_roster(pool *memory, const run_plan *plan, run_roster *made);
void roster_free(run_roster *everyone);

/* For a roster that has only its plan. */
bool make_blocks(pool *memory, uint32_t count, run_roster *made);

static inline party_rows *party_in(const run_roster *everyone, uint32_t own_block, uint32_t cohort_number)
{
    return &everyone->rows.parties[(size_t)own_block * everyone->plan->flat.cohort_count + cohort_number];
}

/* Adds to a block what those of a party who have ended leave behind. */
bool note_ends(const run_plan *plan, uint32_t cohort_number, const party_rows *rows, roster_block *block);

/* Takes off those who have ended, and puts on those who set out before `until_ms`. */
bool renew_roster(run_roster *everyone, uint32_t until_ms);

/* Puts on some trips that have yet to start. */
bool enlist_trips(run_roster *everyone, uint32_t own_block, const departures *trips);

/* Puts on one of its own blocks those of the plan's `block` who set out between two times. */
bool enlist_block(run_roster *rows, uint32_t own_block, uint32_t block, uint32_t from_ms, uint32_t until_ms);

/* Sets each course's tallies of those who are present and parked, from this rank's agents. */
void count_agents_present(const run_roster *everyone, tally_row *tallies);

/* A whole agent, as it is saved or passed between ranks. */
typedef struct {
    uint32_t cohort, due_ms;
    agent_row agent;
    diary_row diary;
    trail_row trail; /* It is left off where no cohort has any. */
} whole_agent;

static inline whole_agent agent_of(const party_rows *rows, uint32_t cohort_number, uint32_t i)
{
    return (whole_agent){cohort_number, rows->due_ms[i], rows->agents[i], rows->diaries[i],
                         rows->trails ? rows->trails[i] : (trail_row){{0}}};
}

bool add_agent(run_roster *everyone, uint32_t own_block, const whole_agent *one);

/* Calls `visit` on every rank with the agents of all who have started and not ended, a few at a time. */
typedef bool agent_visitor(void *user, const whole_agent *agents, uint32_t count);
bool visit_agents(const run_roster *everyone, agent_visitor *visit, void *user);

/* Each is of all ranks. The first fills in a tally for each event, and the second a sorted list. */
bool tally_events(const run_roster *everyone, event_tally events[static MOST_MEMBERS]);
bool list_passers(pool *memory, const run_roster *everyone, trip_list *passers);

/* Has a roster that is still empty count apart the passers of an earlier one. */
bool follow_trips(pool *memory, const run_roster *earlier, run_roster *everyone);

#endif
