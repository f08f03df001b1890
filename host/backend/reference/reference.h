/* The `reference` back end: plain, single-threaded C, to be read beside the thesis and docs/model.md. It shares
 * only the layouts and the random generator with the kernels, so that it can catch their mistakes. */
#ifndef WEND_BACKEND_REFERENCE_REFERENCE_H
#define WEND_BACKEND_REFERENCE_REFERENCE_H

#include "backend/backend.h"

/* One agent, and all that it can know. */
typedef struct {
    const world *town;
    const archetype_row *kind;
    agent_row *agent;
    trail_row *trail;
} walker;

/* The way to take from a junction, by the strategy's list of rules. `arrival` is the way that led there, or
 * NULL. `choices` has room for every way out. */
uint32_t reference_apply_rules(const walker *who, uint32_t junction, const way_row *arrival, uint32_t *choices);

/* The same, for the strategies that follow a plan. */
uint32_t reference_follow_plan(const walker *who, uint32_t junction, const way_row *arrival, uint32_t *choices);

/* Takes the first guidance field that covers both junctions, from the level that the distance suggests. */
void reference_take_first_leg(const walker *who, uint32_t one, uint32_t other);

/* How long some effort in a street seems, and how long the whole of a way with its waits. */
uint64_t reference_seeming_cm(const walker *who, uint32_t street, uint64_t effort_cm);
uint64_t reference_seeming_way_cm(const walker *who, uint32_t way);

/* In the field that the agent is following. The second is too long by the same amount everywhere. */
uint32_t reference_nearness(const walker *who, uint32_t junction);
uint64_t reference_remembered_cm(const walker *who, uint32_t junction);

/* The way to take near a queue, for an agent who would otherwise take `usual`. */
uint32_t reference_go_round(const walker *who, uint32_t junction, uint32_t usual);

/* Whether a one-way rule forbids the way. */
bool reference_is_barred(const world *town, uint32_t way);

uint32_t reference_distance_cm(position a, position b);

typedef struct {
    pool memory;
    const crowd_plan *plan;
    ledger *books; /* It counts straight into this. */
    roster *everyone;
    window_row window;
    const count_row *elsewhere; /* NULL unless there are other ranks. */
    uint32_t *choices;
} reference_run;

/* Gives an agent who has not started its traits, its goal and its first course. Returns where in that it
 * starts. */
uint32_t reference_start_trip(const walker *who);

/* The same for a trip between junctions, which has no course yet. */
void reference_start_at_junction(const walker *who);

/* Takes one agent to the end of the window. */
void reference_walk(reference_run *run, const cohort *group, const party_rows *rows, uint32_t index);

void reference_take_census(reference_run *run);

bool reference_sweep(const backend *engine, const sweep_job *job);
bool reference_choose_paths(const backend *engine, const choice_job *job);

bool reference_build_fields(const backend *engine, const field_job *job);
bool reference_look(const backend *engine, const sight_job *job);

bool open_reference(backend *engine);

#endif
