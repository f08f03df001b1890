/* The inside of a crowd. */
#ifndef WEND_CROWD_CROWD_H
#define WEND_CROWD_CROWD_H

#include "crowd/plan.h"
#include "wend/crowd.h"

/* Of a street's flow over the replicates. */
typedef struct {
    double mean, squares;
} flow_spread;

typedef struct {
    uint32_t number, due_ms;
    agent_row agent;
    trail_row trail;
} tracked_agent;

/* A tracked agent's walk along one side of one street. */
typedef struct {
    uint32_t agent, trip, side;
    uint32_t start_cm, stop_cm, start_ms, stop_ms;
} stride_record;

/* The report shows this many agents for this long, whether or not any tracks are asked for. */
enum { SHOWN_AGENTS = 800, SHOWN_MS = 600000 };

typedef struct {
    uint32_t count;
    tracked_agent *agents;
    condition_row *conditions;
    uint16_t *seen_density;
    tally_row *tallies; /* Never read: the originals are counted. */
    LIST(stride_record) strides;
} tracker;

struct wend_crowd {
    pool memory;
    wend_map *map;
    scenario settings; /* With nothing left as "auto". */
    crowd_plan plan;
    const backend *engine;
    void *simulation; /* The back end's own. */

    uint32_t now_ms;
    uint32_t counted_windows;
    trip_totals after_warm_up, trips; /* Of all ranks, since the start. */
    street_totals *street_sums;
    uint64_t *flows;
    bool *is_reported;                   /* For each street: whether it is in the study area. */
    uint32_t *own_present, *all_present; /* For each street, to share with other ranks. */
    flow_spread *spreads;
    tracker tracks;
    struct {
        const char *path; /* NULL if none are kept. */
        double every_s, due_s;
        uint64_t fingerprint; /* 0 until it is needed. */
    } checkpoints;
    wend_position *positions;
    wend_crowd_info info;
    warning_list warnings;
    double prepare_s;
};

/* A crowd whose settings are settled and whose minds are planned, but that does not walk. NULL on failure. */
wend_crowd *plan_crowd(wend_map *map, const scenario *settings);

/* What the public functions of these names do. */
wend_crowd *create_crowd(wend_map *map, const scenario *settings);
bool advance_crowd(wend_crowd *crowd, double seconds);

/* Refuses work that needs more memory than the back end has. */
bool check_room(const wend_crowd *crowd, double bytes);

/* Puts the agents of a crowd whose minds are planned on its back end. */
bool start_walking(wend_crowd *crowd);
void stop_walking(wend_crowd *crowd);

/* Walks on, and brings the flows and the info up to date. */
bool walk_until(wend_crowd *crowd, uint32_t end_ms);

/* Reads the back end's totals, and then sums them up. */
bool take_stock(wend_crowd *crowd);

/* Works out the info from the flows and the totals. */
void sum_up(wend_crowd *crowd);

/* Tells each rank where the others' agents are. */
bool share_counts(wend_crowd *crowd);

/* Of the plan, for ranks to check that they have the same. */
uint64_t glance_at_plan(const wend_crowd *crowd);

/* Fills a roster whose `first` and `count` are set, from every rank. */
bool gather_agents(pool *memory, const wend_crowd *crowd, roster *all);
bool needs_trails(const crowd_plan *plan);

bool save_checkpoint_if_due(wend_crowd *crowd);

/* Whether the kernels could go on with these agents and stay within their tables. */
bool are_agents_sound(const wend_crowd *crowd, const roster *all, uint32_t now_ms);

/* Sets up the tracked agents, and takes them through the window that the back end has just been given. */
bool start_tracks(wend_crowd *crowd);
bool follow_tracks(wend_crowd *crowd, uint32_t until_ms);

/* A crowd that shares this one's mental maps, and so must not outlive it; NULL on failure. Its seed, numbers
 * and shares may be changed before it is run from start to end. */
wend_crowd *make_twin(const wend_crowd *crowd);
bool run_twin(wend_crowd *twin);

/* Runs the scenario's other seeds, once the first has ended. */
bool run_replicates(wend_crowd *crowd);

/* Half the width of the 95 % interval of a street's mean flow. Needs two replicates or more. */
double flow_margin(const wend_crowd *crowd, uint32_t street);

/* The 97.5th percentile of Student's t distribution. */
double student_t_975(uint32_t freedom);

/* The people an hour that a flow of one agent stands for. */
double hourly_scale(const wend_crowd *crowd);

/* People an hour who pass a street's midpoint: those who are not simulated, and all. */
double background_of(const wend_crowd *crowd, uint32_t street);
double flow_per_hour(const wend_crowd *crowd, uint32_t street);

/* People per m2 in a street, averaged over the counted windows. */
double mean_density(const wend_crowd *crowd, uint32_t street);

#endif
