/* A crowd: one simulation of a scenario on a map. */
#ifndef WEND_CROWD_H
#define WEND_CROWD_H

#include "wend/map.h"
#include "wend/scenario.h"

typedef struct wend_crowd wend_crowd;

/* Builds the mental maps and puts the agents on the back end. The scenario is copied; the map is not. */
WEND_API wend_status wend_crowd_create(wend_map *map, const wend_scenario *scenario, wend_crowd **crowd);
WEND_API void wend_crowd_free(wend_crowd *crowd);

/* Simulates `seconds` more, rounded up to whole windows, or to the scenario's end if that comes first: pass
 * INFINITY for all of it. The first call includes the warm-up. How a run is cut into calls does not change its
 * result, and a cancelled call can be taken up again. The call that reaches the end also runs any
 * replicates. */
WEND_API wend_status wend_crowd_advance(wend_crowd *crowd, double seconds);

/* From now on, saves the crowd at `path` whenever `every` has passed on the clock: a time such as "30s", or "0"
 * for every window. NULL is half a minute, or longer if saving would take over a twentieth of the time.
 * Replicates after the first are saved only as each ends. */
WEND_API wend_status wend_crowd_keep_checkpoints(wend_crowd *crowd, const char *path, const char *every);

/* Takes a crowd that has not yet advanced to where a checkpoint was saved. The map and the scenario must be the
 * same; the back end, threads and ranks need not be. */
WEND_API wend_status wend_crowd_resume(wend_crowd *crowd, const char *path);

/* Counts cover the time after the warm-up; trips under way when it ends count as started. */
typedef struct {
    uint32_t agents;
    uint32_t people;
    uint64_t seed;
    double duration_s; /* Simulated so far. */
    bool finished;
    uint64_t decisions;
    uint64_t warm_up_decisions;
    uint64_t trips_started;
    uint64_t trips_arrived;
    uint64_t trips_abandoned;
    uint64_t trips_under_way;
    double jammed_share;  /* Of the time spent walking, the share in streets with over 2 people per m2. */
    uint64_t result_hash; /* The same on every back end. */
    double simulate_s;    /* Wall-clock time spent advancing. */
    uint32_t replicates;  /* The seeds that have been run. All else here is of the first. */
    uint32_t checkpoints; /* Saved or resumed from. */
    uint64_t device_launches, device_waits; /* Of an OpenCL device, while advancing. */
    const char *schedule; /* "trips" if nobody is in anybody's way, and otherwise "windows". */
    /* After an edit, if all others were taken from the run before it. Otherwise 0. */
    uint64_t trips_walked_again;
} wend_crowd_info;

WEND_API const wend_crowd_info *wend_crowd_describe(const wend_crowd *crowd);

typedef struct {
    const char *name;
    uint32_t people, arrived, abandoned;
    double clear_s; /* From its start until the last of them arrives. NAN until then. */
} wend_event_info;

/* One of the scenario's events, or NULL past the last. A crowd walks on past its end until they have cleared.
 */
WEND_API const wend_event_info *wend_crowd_event(const wend_crowd *crowd, uint32_t index);

/* For each street, the agents who passed its midpoint. Before the end, those who have entered the street and
 * will pass it are included. Lives as long as the crowd, and is brought up to date by each advance. */
WEND_API const uint64_t *wend_crowd_flows(const wend_crowd *crowd);

/* It is used in arrays, and will never grow. */
typedef struct {
    wend_point at;
    uint32_t street;
    uint32_t trip; /* How many this row has ended. */
} wend_position;

/* Where the agents are, on their streets' lines, in a crowd that has advanced and not yet finished. There are
 * `agents` rows. The number who are out varies about that, so each row follows one trip after another, and
 * stays where it is between them. The place along a street is reckoned back from when the agent will stop, at
 * the street's present speed. Valid until the next call. */
WEND_API wend_status wend_crowd_positions(wend_crowd *crowd, const wend_position **positions);

#endif
