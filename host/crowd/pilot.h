/* Walks a sample of trips through the empty town, to learn how long they take. */
#ifndef WEND_CROWD_PILOT_H
#define WEND_CROWD_PILOT_H

#include "crowd/plan/plan.h"

/* `base` has the minds and the tables of the map before any edit. Every seed has the same pilot. */
bool fly_pilot(const groundwork *base, const backend *engine, const scenario *settings, pilot_findings *found);

#endif
