/* Counts what an edit cuts off: streets, and the trips that crossed to or from them. */
#ifndef WEND_DEMAND_LOSSES_H
#define WEND_DEMAND_LOSSES_H

#include "demand/demand.h"

/* Fills in the pieces of `after`, and what it has lost against `before`. `town` is the base's ground. */
bool count_losses(pool *memory, const ground *town, const overlay *edit, const demand *before, demand *after);

#endif
