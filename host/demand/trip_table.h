/* Trips from the user's origin-destination table, or table of tours. Each end is a pair of coordinates, or the
 * id of one of the map's places. Either way it becomes a run of spots, which is both a zone and a district. */
#ifndef WEND_DEMAND_TRIP_TABLE_H
#define WEND_DEMAND_TRIP_TABLE_H

#include "demand/demand.h"

/* Adds the scenario's kind of trip that has this number. `told` is allocated from `memory`. */
/* `both` is the demand, and that after an edit or NULL. A table's trips have the same ends in each. */
bool add_trip_table(pool *memory, const ground *town, const scenario *settings, uint32_t number, account *told,
                    demand *const both[static 2]);

#endif
