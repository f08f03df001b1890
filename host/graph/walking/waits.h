/* How long people wait to cross a road, by the equations of the Highway Capacity Manual, 7th edition. We have
 * them at second hand, with its worked examples, which the tests repeat. */
#ifndef WEND_GRAPH_WALKING_WAITS_H
#define WEND_GRAPH_WALKING_WAITS_H

#include "graph/cost_table.h"
#include "site/obstacles.h"

/* What signals have unless the map or the scenario says otherwise. These are our own assumptions. */
static const double USUAL_CYCLE_S = 80, USUAL_GREEN_SHARE = 0.3;

/* The mean of a wait for green (equation 19-54). `green_s` is all the time in which people may step off. */
double signal_wait_s(double cycle_s, double green_s);

typedef struct {
    double vehicles_per_hour; /* Both ways together. */
    double gap_s;             /* That someone needs to get across. */
    double lanes;
    double yield_share; /* Of the drivers, those who stop for someone who waits. */
} road_stage;

/* The mean of a wait for a gap in random traffic, or for drivers to yield (equations 20-80 to 20-93). */
double gap_wait_s(road_stage road);

/* The wait at a crossing. `cycle_s` and `green_s` are for signals that have none of their own, or 0. */
crossing_wait wait_to_cross(passing_rules crossing, double cycle_s, double green_s, bool is_for_half);

#endif
