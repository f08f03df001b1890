/* Walks a sample of trips through the empty town, to learn how long they take and how crowded they would be. */
#ifndef WEND_CROWD_PILOT_H
#define WEND_CROWD_PILOT_H

#include "crowd/plan/plan.h"

/* Fills in the groundwork's findings. The pilot walks the map before any edit, by the minds of its `base` and
 * by these tables. Its luck is the same for every seed. */
bool fly_pilot(groundwork *shared, const demand *const base_tables[static ABILITIES], const backend *engine,
               const scenario *settings);

/* Has it walk the groundwork's own map, at the settings' hour, and fills in only the gauge. */
bool gauge_crowding(groundwork *shared, const backend *engine, const scenario *settings);

#endif
