/* What holds people up: gates and doors, which let only so many through, and roads, which they wait to cross.
 */
#ifndef WEND_SITE_OBSTACLES_H
#define WEND_SITE_OBSTACLES_H

#include "geometry/geometry.h"

/* Of two that are said of one crossing, the later in this list counts. */
typedef enum { NO_CONTROL, UNMARKED, REFUGE, ZEBRA, SIGNALS, CROSSING_CONTROLS } crossing_control;

enum {
    SPANS_A_ROAD = 1 << 0, /* It is where a path crosses a road that is left out of the map. */
    HAS_BAD_NUMBER =
        1 << 1 /* The source gave one of the numbers, but not in a form or a range that can be used. */
};

enum { LONGEST_CYCLE_S = 600, MOST_TRAFFIC_PER_HOUR = 20000, MOST_CAPACITY_PER_MIN = 100000 };

/* What the source says about getting along a way, or past a point on it. Zeroed, it says nothing. */
typedef struct {
    uint16_t control, flags;
    float traffic_per_hour; /* Vehicles, both ways together: of a road, or of the road that a crossing spans. */
    float cycle_s, green_s; /* Of signals. */
    float capacity_per_min; /* The people who can pass, where that does not follow from a width. */
} passing_rules;

/* A gate, a door or a crossing. It lies exactly on a point of a street's line, and is found by that, so it
 * stays in its place however the streets are cut and numbered. */
typedef struct {
    point at;
    float width_m; /* Of a gate or a door, or 0 if that is not known. */
    passing_rules rules;
} obstacle;

typedef LIST(obstacle) obstacle_list;

#endif
