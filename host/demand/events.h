/* The trips of an event: between its one place and wherever its people go or come from. */
#ifndef WEND_DEMAND_EVENTS_H
#define WEND_DEMAND_EVENTS_H

#include "demand/demand.h"

/* One for each of the scenario's events, whose only origin is its place. NULL on failure. `told` may be NULL.
 */
demand *make_event_demands(pool *memory, const street_map *map, const scenario *settings, account *told);

#endif
