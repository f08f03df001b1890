/* Turns the strides of a run's watched trips into tracks: points in space and time, which can be drawn or
 * written. A track is one trip after another. When one ends, it takes up the next that sets out. */
#ifndef WEND_TRACKS_POINTS_H
#define WEND_TRACKS_POINTS_H

#include "crowd/outcome/outcome.h"

typedef struct {
    uint32_t agent, trip,
        street;       /* The first is the number of its track, and the second counts that track's trips. */
    uint32_t time_ms; /* From the end of the warm-up. */
    point at;
    uint32_t goal_street, goal_cm;
    uint32_t archetype;
} track_point;

/* By agent, then time. */
typedef LIST(track_point) track_list;

/* A point wherever an agent starts, stops or changes direction. */
bool trace_tracks(pool *memory, const run_outcome *run, track_list *points);

#endif
