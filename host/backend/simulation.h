/* What a back end is handed for a simulation: a plan that never changes, a ledger of all that it has counted,
 * and a roster of the agents who are out. The last two belong to the host, so a run can be saved, or moved from
 * one back end to another, between any two windows. */
#ifndef WEND_BACKEND_SIMULATION_H
#define WEND_BACKEND_SIMULATION_H

#include "base/parallel.h"
#include "base/pool.h"
#include "kernels/crowd/layout.h"

typedef struct {
    const void *rows; /* NULL if nothing reads it. Cohorts that share a table have the same pointer. */
    size_t bytes;
} table;

#define TABLE_OF(rows, count) ((table){rows, (count) * sizeof *(rows)})

#define TABLE_INDEX(type, name) TABLE_##name,
enum { CROWD_TABLES(TABLE_INDEX) TABLE_COUNT };

typedef struct {
    cohort_row row;
    table tables[TABLE_COUNT];
} cohort;

typedef struct {
    cohort *cohorts;
    uint32_t cohort_count;
    census_row census; /* The back end sets `slice_count`. */
    table stretches, slowdowns;
    table views, glimpses; /* Empty unless some cohort goes by sight. */
} crowd_plan;

/* All cohorts have the same streets. */
static inline table town_table(const crowd_plan *plan, size_t which)
{
    return plan->cohorts->tables[which];
}

static inline bool counts_views(const crowd_plan *plan)
{
    return plan->views.rows && plan->census.is_felt;
}

static inline size_t tally_count(const census_row *sizes)
{
    return (size_t)sizes->group_count * sizes->course_count;
}

/* The tables of a ledger, as X(type, name, rows), where `sizes` is the census's settings. The first two are of
 * this rank's agents, and the rest are the same on every rank. */
#define LEDGER_TABLES(X)                                \
    X(tally_row, tallies, tally_count(sizes))           \
    X(record_row, records, tally_count(sizes))          \
    X(condition_row, conditions, sizes->course_count)   \
    X(queue_row, queues, sizes->course_count)           \
    X(uint8_t, depths, 2 * (size_t)sizes->course_count) \
    X(uint32_t, alarms, 2 * (size_t)ALARM_CELLS)        \
    X(stretch_totals, totals, sizes->stretch_count)     \
    X(stretch_peaks, peaks, sizes->stretch_count)       \
    X(uint16_t, seen_density, sizes->way_count)

#define LEDGER_POINTER(type, name, rows) type *name; // NOLINT(bugprone-macro-parentheses): it is a type.
#define LEDGER_INDEX(type, name, rows) LEDGER_##name,
enum { LEDGER_TABLES(LEDGER_INDEX) LEDGER_TABLE_COUNT };

typedef struct {
    LEDGER_TABLES(LEDGER_POINTER)
    trip_totals trips[ERAS];
} ledger;

typedef struct {
    const char *name;
    void *rows;
    size_t count, row_size;
} ledger_table;

ledger_table ledger_table_at(const crowd_plan *plan, const ledger *books, size_t which);

/* That of an empty town. */
bool make_ledger(pool *memory, const crowd_plan *plan, ledger *books);

typedef LIST(stride_row) stride_list;

/* Some agents of one cohort, who have set out from one part of the town. */
typedef struct {
    uint32_t *due_ms;
    agent_row *agents;
    diary_row *diaries;
    trail_row *trails; /* NULL if the strategy uses fields. */
    uint32_t count, room;
} party_rows;

typedef struct {
    party_rows *parties; /* For each block of the town, one for each of the plan's cohorts. */
    uint32_t party_count;
    log_row log;
    stride_row *strides;
} roster;

static inline const cohort *cohort_of_party(const crowd_plan *plan, uint32_t party_number)
{
    return &plan->cohorts[party_number % plan->cohort_count];
}

static inline bool keeps_trails(const cohort *group)
{
    return !uses_fields(group->row.archetype.strategy);
}

/* `books` may be NULL if no agent is to walk. */
world world_of(const cohort *group, const ledger *books);

/* Replaces a ledger's totals by the sums of its workers'. */
void sum_trip_totals(ledger *books, const worker_totals *rows, size_t count);

/* Replaces `count` tallies by the sums of their slices. */
void sum_tallies(tally_row *sums, const tally_row *slices, size_t count, uint32_t slice_count);

#endif
