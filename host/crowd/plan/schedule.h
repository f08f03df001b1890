/* Chooses between the two orders in which a run's trips can be walked. Both walk the same trips by the same
 * rules. In windows, all agents go forward together, and so can be in each other's way. Trip by trip, each goes
 * from its start to its end through an empty town, which is several times as fast. */
#ifndef WEND_CROWD_PLAN_SCHEDULE_H
#define WEND_CROWD_PLAN_SCHEDULE_H

#include "scenario/scenario.h"

/* How much people would be in each other's way. The first two are for each person who is out. */
typedef struct {
    double felt_per_m2; /* The density that people walk in, on average. */
    double most_load;   /* The largest share of its capacity that any stretch is asked for. */
    double noise;       /* The share of all flow by which two seeds differ, with one agent for one window. */
} crowding_gauge;

/* Whether the choice hangs on a pilot's gauge. */
bool needs_gauge(const scenario *settings);

/* Whether a crowd of so many agents and people would be in each other's way, by as much as a run can tell. */
bool is_crowded(const scenario *settings, crowding_gauge gauge, double agents, double people);

/* BY_TRIPS or IN_WINDOWS. */
uint32_t choose_schedule(const scenario *settings, crowding_gauge gauge, double agents, double people);

static inline const char *name_of_schedule(uint32_t schedule)
{
    return schedule == BY_TRIPS ? "trips" : "windows";
}

#endif
