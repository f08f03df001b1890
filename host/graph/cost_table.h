/* The one table of what each way costs. The guidance fields, the choice of destinations, the walk, and every
 * command that measures a walk all read it, so they cannot disagree. graph/walking/costs.h makes it, and
 * answers questions of it. Who may use a way is beside it, in the map's `barred_side`. */
#ifndef WEND_GRAPH_COST_TABLE_H
#define WEND_GRAPH_COST_TABLE_H

#include "base/containers.h"

/* Times are in 1,024ths of the time on the flat. No slope makes a walk take over five times as long. */
enum { FLAT_TIME = 1024, MOST_EXTRA_TIME = 4 * FLAT_TIME };

/* The wait to cross a road, in tenths of a second. Zeroed, there is none. */
typedef struct {
    uint16_t mean_ds;            /* Over all who come this way. */
    uint16_t cycle_ds, green_ds; /* Both are 0 unless it has signals. */
    bool is_timing_assumed;
    bool is_for_half; /* Half of those who come this way are on the right side of the road already. */
} crossing_wait;

/* A part of a street that is the same all along to someone on foot. A gate is one with no length. */
typedef struct {
    uint32_t start_cm, end_cm; /* From the street's `from` end. */
    float width_m;
    float capacity_per_min; /* 0 if it follows from the width. */
    uint16_t time[2];       /* For each direction. */
    crossing_wait waits[2]; /* For each direction: met on entering it. */
} costed_stretch;

typedef struct {
    LIST(costed_stretch) stretches;
    uint32_t *first_stretch; /* For each street, and one more. */

    /* For each side of a street: the lengths of flat street that take as long as walking it, and as its waits.
     * The second has 16 bits. */
    uint32_t *effort_cm, *wait_cm;

    uint32_t signals, assumed_signals, other_crossings; /* Ways in that have a wait, for the summary. */
} cost_table;

#endif
