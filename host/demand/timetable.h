/* How many trips of each kind are made in a scenario's hour, and how many people that keeps on the streets. */
#ifndef WEND_DEMAND_TIMETABLE_H
#define WEND_DEMAND_TIMETABLE_H

#include "base/numbers.h"
#include "demand/demand.h"

typedef struct {
    double outward[MOST_MEMBERS], back[MOST_MEMBERS]; /* For each kind: trips an hour. */
    double people_of[MOST_MEMBERS];                   /* For each kind: walking at any moment. */
    double trips_per_hour, people;                    /* Of all kinds. */
} timetable;

/* Whether the kinds of trip go by their rates, and not by shares of the agents. */
bool goes_by_rates(const scenario *settings);

/* The scenario's kinds may have other shares than those that the demand was made with. */
bool make_timetable(wend_context *context, const scenario *settings, const demand *trips, uint64_t hour,
                    timetable *made);

/* The shares of a day's trips that set out and that come back in each hour. Together they sum to 1. */
bool find_day_shares(wend_context *context, const char *hours, const char *return_hours,
                     double out[static DAY_HOURS], double back[static DAY_HOURS]);

#endif
