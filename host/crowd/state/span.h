/* Walks all the trips of a span of time in free flow, a few blocks at a time. Nobody is in anybody's way, so
 * the order changes no result, and trips that start near each other read the same parts of the tables. */
#ifndef WEND_CROWD_STATE_SPAN_H
#define WEND_CROWD_STATE_SPAN_H

#include "crowd/state/stride_log.h"

/* Zeroed, no span is under way. */
typedef struct {
    uint32_t from_ms, until_ms;
    uint32_t next_block; /* Those before it have come to `until_ms`. */
    bool is_spoilt;      /* It failed half-way through some blocks. */
} span_walk;

typedef struct {
    pool *memory; /* The log's. */
    const backend *engine;
    void *simulation;
    run_roster *everyone;
    stride_log *log;
    uint32_t last_start_ms;
} span_walker;

/* If it is cancelled, it can be called again with the same span. */
bool walk_span(const span_walker *walker, span_walk *span);

/* A span is a whole number of windows. It is short enough to be saved now and then, and for no tally to wrap.
 */
double longest_span_ms(const run_plan *plan);

/* Tells the caller that a run has come to a time. False if it cancels. */
bool report_walking(const run_plan *plan, double at_ms);

#endif
