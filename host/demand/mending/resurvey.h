/* Surveys again the zones that can reach an edit. */
#ifndef WEND_DEMAND_MENDING_RESURVEY_H
#define WEND_DEMAND_MENDING_RESURVEY_H

#include "demand/districts.h"

/* The edit has parted nothing. `trips` has the edited spots, and
 * gets their new zones. `zones_now` gets, for each of the base's zones that they replace, the new one or NONE.
 */
bool mend_districts(pool *memory, const overlay *edit, const survey_notes *notes, uint32_t *zones_now,
                    demand *trips);

#endif
