/* Turns a scenario's kinds of trip into the tables from which their origins and destinations are drawn. */
#ifndef WEND_DEMAND_TRIPS_H
#define WEND_DEMAND_TRIPS_H

#include "demand/demand.h"
#include "demand/land_use.h"

/* Whether these settings need the prominence of the streets. */
bool trips_need_prominence(const street_map *map, const scenario *settings);

/* How these settings weigh the spots of `town`, which is to be made from `map` before it is used. */
land_use land_use_for(const street_map *map, const double *prominence, const scenario *settings, ground *town);

/* Of the map as it is, whatever it was. Kinds with no share are left empty. `prominence` may be NULL unless it
 * is needed, and `told` if nobody is to be told what was assumed. */
bool make_demand(pool *memory, const street_map *map, const double *prominence, const scenario *settings,
                 account *told, demand *trips);

/* The same for a map that has a base, whose prominence this is. `before` gets the base's demand, and `after`
 * the same origins with the choices that the edit leaves them. */
bool make_edited_demand(pool *memory, const street_map *map, const double *prominence, const scenario *settings,
                        account *told, demand *before, demand *after);

/* Of a scenario whose trips are settled; INFINITY if some kind has no limit. */
double longest_trip_m(const scenario *settings);

/* make_demand(), with the notes that mend_demand() needs. */
bool make_mendable_demand(pool *memory, const street_map *map, const double *prominence,
                          const scenario *settings, account *told, demand *trips);

#endif
