/* What a run has found, and what its counts of agents mean in people. This is all of a run that writers are
 * given. */
#ifndef WEND_CROWD_OUTCOME_OUTCOME_H
#define WEND_CROWD_OUTCOME_OUTCOME_H

#include "backend/simulation.h"
#include "graph/map.h"
#include "scenario/scenario.h"
#include "wend/crowd.h"

/* The trips of one group that passed a street's counting point, forward and backward. */
typedef struct {
    uint64_t passes[2];
    uint32_t signatures[2][SIGNATURE_WORDS];
} street_passes;

/* From the end of the warm-up until the events have cleared. */
typedef struct {
    double waited_person_s;
    float mean_wait_s, longest_wait_s; /* To enter it, or to get past a pinch within it. */
    float longest_queue, most_people;  /* The second is in the street itself, at the fullest of each stretch. */
    uint32_t most_in_a_minute;         /* Of guests. */
    uint32_t standing_windows, filled_windows, locked_windows;
} street_queues;

typedef struct {
    street_passes passed[GROUPS];
    uint64_t present[GROUPS]; /* Agents, summed over the counted windows. */
    street_queues queues;
    uint32_t followed_passes[GROUPS], followed_starts, followed_ends;
} street_findings;

/* The usual crowd in a street over all the replicates: its mean flow, the sum of the squared deviations from
 * that, and the sum of its passes. */
typedef struct {
    double mean, squares;
    street_passes all;
} flow_spread;

/* People an hour, for each hour of the day and then each street. It is empty unless the whole day was run. */
typedef LIST(float) hourly_flows;

typedef struct {
    const street_map *map;
    const scenario *settings;
    const double *corrections;           /* For each street, if the settings have any. */
    const bool *is_reported;             /* For each street: whether it is in the study area. */
    const uint32_t *known[MOST_MEMBERS]; /* For each archetype: its mental map. */
    uint32_t through_street;             /* NONE if there is none. */
    double people_per_agent;
    double cut_off_per_hour,
        lost_per_hour; /* Trips that an edit keeps from where they went, and from anywhere. */

    wend_crowd_info info;
    uint32_t counted_windows;
    uint64_t *flows; /* Each of these three is for each street. */
    street_findings *streets;
    flow_spread *spreads;
    wend_event_info events[MOST_MEMBERS];
    hourly_flows by_hour;

    stride_list strides; /* Of the watched trips, in no order. */
    uint32_t track_count, count_from_ms, now_ms;
} run_outcome;

static inline uint64_t passes_of(const run_outcome *run, uint32_t street, uint32_t group)
{
    const uint64_t *passes = run->streets[street].passed[group].passes;
    return passes[0] + passes[1];
}

/* The people an hour that one agent of the usual crowd stands for as it passes along a street; and one guest.
 */
double hourly_scale(const run_outcome *run, uint32_t street);
double guest_scale(const run_outcome *run);

/* People an hour who pass a street's midpoint: those of events; all who are not the crowd's agents; all; and
 * all who go forward, or with `way` 1 backward. */
double event_flow_per_hour(const run_outcome *run, uint32_t street);
double background_of(const run_outcome *run, uint32_t street);
double flow_per_hour(const run_outcome *run, uint32_t street);
double one_way_per_hour(const run_outcome *run, uint32_t street, uint32_t way);

/* People per m2 in a street, averaged over the counted windows; and at its fullest while there was a queue or a
 * guest. Neither is above the density of a jam. */
double mean_density(const run_outcome *run, uint32_t street);
double peak_density(const run_outcome *run, uint32_t street);

/* The mean of the waits in a street, to cross and in queues. */
double mean_wait_s(const run_outcome *run, uint32_t street);

/* Whether a run has events, or has had a queue worth reporting. */
bool has_queues(const run_outcome *run);

/* Adds one more replicate to the spreads of `all`, which may be that replicate itself. */
void add_replicate(run_outcome *all, const run_outcome *one);

/* Half the width of the 95 % interval of a mean flow. Needs two replicates or more. */
double flow_margin(flow_spread spread, uint32_t replicates);

#endif
