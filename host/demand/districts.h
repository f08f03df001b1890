/* Works out where the trips of each zone go, by searching the streets around it. Zones and districts are
 * patches of the ground. */
#ifndef WEND_DEMAND_DISTRICTS_H
#define WEND_DEMAND_DISTRICTS_H

#include "demand/districting.h"

/* One choice of destinations. `from` and `to` have a weight for each spot. */
typedef struct {
    const trip_kind *kind;
    const double *from, *to;
    const outlook *before; /* For the ground that an edit has left: those that the base had. Otherwise NULL. */
    bool is_kept;          /* The demand gets notes of it, by which it can be mended. */
} destination_choice;

/* Adds the destinations, and a zone for each patch that has origins. `outlooks` gets a row for each spot. */
bool add_districts(pool *memory, const ground *town, destination_choice choice, outlook *outlooks,
                   demand *trips);

/* What is kept of one choice, so that it can be mended. */
typedef struct survey_notes {
    double decay_m, reach_m; /* Either may be INFINITY. */
    uint32_t first_destination;
    trip_side sides[2]; /* Its origins and its destinations, without their spots. */
    outlook *outlooks;  /* For each cluster of origins. */
    struct survey_notes *earlier;
} survey_notes;

#endif
