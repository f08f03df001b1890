/* Prepares the trips that all of a scenario's runs share: those of the usual crowd, of events, and through one
 * street. */
#ifndef WEND_CROWD_GROUNDWORK_H
#define WEND_CROWD_GROUNDWORK_H

#include "crowd/plan/plan.h"

/* Fills in the tables of groundwork that has its maps and prominence. `base_tables` gets those of the map
 * before any edit. `told` may be NULL. */
bool make_trip_tables(pool *memory, const scenario *settings, account *told, groundwork *shared,
                      const demand *base_tables[static ABILITIES]);

/* Fills in its events and its `through_street`. */
bool add_extra_trips(pool *memory, const scenario *settings, account *told, groundwork *shared);

/* The longest trip that is likely, of the crowd or of an event; INFINITY if there is no limit. */
double longest_likely_m(const scenario *settings, const groundwork *shared);

#endif
