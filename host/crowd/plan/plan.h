/* The plan of one run: all that is settled before anyone walks, and that no step of it changes.
 *
 * Trips start by the clock, whether or not others have arrived. `agents` sets how many of them are sampled: so
 * many that this number are out on average while nobody has to queue. How long a trip takes is measured by a
 * pilot on the map before any edit, so an edit changes neither who sets out nor whom each agent stands for. */
#ifndef WEND_CROWD_PLAN_PLAN_H
#define WEND_CROWD_PLAN_PLAN_H

#include "backend/backend.h"
#include "crowd/plan/schedule.h"
#include "demand/timetable.h"
#include "mind/guidance.h"

enum {
    /* The warm-up starts at this time on the run's clock. The trips that are under way then have started
       earlier. */
    LEAD_MINUTES = 360,
    EPOCH_MS = LEAD_MINUTES * 60000,
    PERIOD_MS = 120000, /* Trips are numbered afresh in each of these. */

    /* The report shows this many tracks for this long, whether or not any are asked for. */
    SHOWN_AGENTS = 800,
    SHOWN_MS = 600000,

    /* Trip by trip, a run goes through all its blocks for a span of time that has at most so many trips. */
    MOST_TRIPS_A_SPAN = 1 << 24
};

enum { TAKES_STEPS, STEP_FREE, ABILITIES };

typedef struct {
    crowding_gauge crowding;       /* Unlike the rest, this is of the map after any edit. */
    double slowness[MOST_MEMBERS]; /* For each archetype: the time that its trips take, against the timetable's
                                      guess. */
    /* For each minute after trips begin: the share of a steady crowd that would have set out before then. */
    double missing[LEAD_MINUTES];
} pilot_findings;

/* All that one run on a map with no edit has counted, trip by trip. A run on an edited map can start from it.
 */
typedef struct {
    pool memory;
    uint64_t glance;    /* At its plan. */
    tally_row *tallies; /* NULL until there is one. */
    trip_totals trips[ERAS];
} walk_record;

/* What all the runs of one scenario on one map share: its replicates, its hours, and the parts of a
 * calibration. */
typedef struct groundwork {
    const street_map *map, *step_free_map; /* The second is NULL unless some archetype is step-free. */
    const double *prominence;              /* For each street before any edit, if its trips need it. */
    const double *corrections;             /* For each street, if the settings have any. */
    crowd_plan minds;
    const demand *tables[ABILITIES];
    const demand *events[ABILITIES]; /* For each event. */
    uint32_t through_street;         /* NONE if there is none. */
    pilot_findings pilot;
    walk_record *record; /* NULL unless walks are worth recording. */

    /* Only after an edit. The last two are NULL unless the fields and the tables were both mended. */
    const struct groundwork *base;
    const overlay *edit;
    const guidance *fields;
} groundwork;

/* The trips of one kind for those of one ability, or those of one event. */
typedef struct {
    uint64_t luck;
    uint32_t first_cohort, end_cohort; /* Those who make them. */
    uint32_t kind;                     /* Its place among the scenario's. 0 for an event. */
    uint32_t back_below; /* A trip whose word is below this runs from its destination to its origin. */

    uint32_t watched_below[2]; /* Likewise for being watched: while the report shows tracks, and later. */

    /* For the usual crowd. */
    double trips_a_weight; /* In a period. */
    double
        *block_starts; /* For each block, and one more: its first origin, and how much of that is another's. */

    /* For an event. Its guests set out at even intervals. */
    uint32_t guests, start_ms, over_ms;
} trip_stream;

/* What the host knows of a cohort. */
typedef struct {
    const demand *trips;
    uint32_t event; /* NONE for the usual crowd. */
    uint32_t mark; /* It makes those of its stream's trips whose words are from this up to the next cohort's. */
} cohort_notes;

typedef struct {
    pool memory;

    /* These may be changed until settle_plan(). */
    groundwork shared;
    const backend *engine;
    scenario settings;     /* With nothing left as "auto". */
    double agents, people; /* The second is 0 if it is to be estimated. */
    bool has_tracks;
    bool is_alone;            /* This rank walks all of it. */
    uint32_t number, of_runs; /* For the progress. */

    uint32_t schedule; /* BY_TRIPS or IN_WINDOWS. */
    timetable times[ABILITIES];
    double people_per_agent;
    crowd_plan flat;
    LIST(cohort_notes) notes; /* Beside its cohorts. */
    LIST(trip_stream) streams;
    double trips_a_ms;
    uint32_t block_count; /* Trips are dealt out in blocks, by where they start. */
    uint32_t track_count;
    uint32_t first_ms, count_from_ms, count_until_ms;
} run_plan;

/* The groundwork's tables must outlive the plan. NULL on failure. */
run_plan *new_plan(wend_context *context, const groundwork *shared, const backend *engine,
                   const scenario *settings);

/* Another run like this one, but with no tracks and no street whose trips are counted apart. */
run_plan *plan_like(const run_plan *plan);

bool settle_plan(run_plan *plan);

/* Takes NULL. */
void run_plan_free(run_plan *plan);

/* The hours that the timetable expects a trip of this ability to take. */
double guessed_trip_hours(const run_plan *plan, uint64_t ability);

/* Refuses work that needs more memory than a back end has. */
bool check_room(const backend *engine, double bytes);

enum { AGENT_BYTES = sizeof(uint32_t) + sizeof(agent_row) + sizeof(diary_row) };

/* A hash of a plan's numbers and smaller tables, for ranks to check that they have the same. */
uint64_t glance_at_plan(const run_plan *plan);

#endif
