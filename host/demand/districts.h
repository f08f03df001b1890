/* Works out where the trips of each zone go, by searching the streets around it. Zones and districts are
 * patches of the ground. */
#ifndef WEND_DEMAND_DISTRICTS_H
#define WEND_DEMAND_DISTRICTS_H

#include "demand/demand.h"

/* Where the trips of one zone go. */
typedef struct {
    uint32_t zone; /* NONE if they can reach no destination. */
    float mean_m;
    double within_reach; /* The sum of the chances of the destinations. */
    const box *bundle;   /* The bounds of the zones that it was surveyed with. */
} outlook;

/* One choice of destinations. `from` and `to` have a weight for each spot. */
typedef struct {
    const trip_kind *kind;
    const double *from, *to;
    const outlook *before; /* For the ground that an edit has left: those that the base had. Otherwise NULL. */
} destination_choice;

/* Adds the destinations, and a zone for each patch that has origins. `outlooks` gets a row for each spot. */
bool add_districts(pool *memory, const ground *town, destination_choice choice, outlook *outlooks,
                   demand *trips);

#endif
