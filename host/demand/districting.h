/* Surveys all the zones of one choice of destinations, in bundles of neighbours, and gives each its districts.
 */
#ifndef WEND_DEMAND_DISTRICTING_H
#define WEND_DEMAND_DISTRICTING_H

#include "demand/demand.h"
#include "demand/survey/survey.h"

/* Beyond the nearest destination. Under 2 % of trips would go farther. */
static const double HORIZON_IN_DECAYS = 6;

static const double SHORT_HORIZON_M = 5000; /* It needs no bound to keep its units fine. */

/* Some zones that are surveyed together. */
typedef struct {
    box bounds; /* Round their middles. */
    uint32_t count;
} bundle_notes;

/* Where the trips of one zone go. */
typedef struct {
    uint32_t zone; /* NONE if they can reach no destination. */
    float mean_m;
    double within_reach; /* The sum of the chances of the destinations. */
    const bundle_notes *bundle;
} outlook;

typedef struct {
    pool scratch;
    const ground *town;
    const street_map *map;
    const trip_kind *kind;
    const outlook *before;      /* After an edit, for each zone. */
    const uint32_t *to_edit_cm; /* In mending, for each junction. */
    double reach_m;
    bool is_kept;             /* Its notes are. */
    const double *weights[2]; /* Of the origins, and of the destinations... */
    trip_side sides[2];       /* ...and those. */
    pool side_memory[2];
    uint32_t size;
    survey_ground around;
    const uint32_t *nearest_cm; /* For each junction: to a destination. */
    double offset_m;            /* Taken off every distance, so that chances stay within range. */
    surveyor *workers;
    index_list first_zone; /* For each item of work, and one more. */
    zone_row *rows;        /* For each zone. */
    bundle_notes *bundles; /* For each zone that is the first of one. */
    outlook *outlooks;     /* For each zone. A new one is numbered NEW_ZONE until it is added. */
} districting;

enum { ORIGINS, DESTINATIONS };

/* For a job that has its sides. It fills in its outlooks. */
bool add_zones(pool *memory, districting *job, demand *trips);

/* Frees the job, but for the rows of its zones, which `memory` gets. */
void end_districting(pool *memory, districting *job, demand *trips);

#endif
