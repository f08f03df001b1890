/* What a result folder keeps of a run, for validating and comparing it later. */
#ifndef WEND_CROWD_OUTCOME_RECORD_H
#define WEND_CROWD_OUTCOME_RECORD_H

#include "crowd/outcome/outcome.h"

/* What a run found in one street. */
typedef struct {
    double per_hour; /* The mean over any replicates. */
    double variance; /* Of that, from one seed to another. */
    double density_per_m2;
    uint64_t is_reported; /* It is in the study area. */
} street_outcome;

/* Which of one group's trips passed along a street. The first direction is the one that heads more east than
 * west, so that it is the same in any map that has the street. */
typedef struct {
    double per_hour_each;
    street_passes passed;
} trip_sample;

typedef struct {
    LIST(street_outcome) streets;
    /* For the usual crowd and then for any guests, for each street. Releases before 0.3.0 kept none. */
    LIST(trip_sample) samples;
    index_list hour;    /* The hour of the day that was run; empty for the mean hour. */
    char_list schedule; /* Its name, with no terminator. Releases before 0.3.0 kept none. */
    hourly_flows by_hour;
    char_list settings; /* The text of scenario.ini, with its terminator. */
} run_record;

/* It shares some of the outcome's memory. */
bool record_run(pool *memory, const run_outcome *run, run_record *record);

#endif
