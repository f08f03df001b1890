/* Judges whether each street is wide enough for its flow, by Fruin's levels of service and Transport for
 * London's pedestrian comfort levels. */
#ifndef WEND_APPRAISE_COMFORT_H
#define WEND_APPRAISE_COMFORT_H

#include "base/structures/columns.h"
#include "crowd/outcome/record.h"

/* `crowd` may be NULL, for a run that was read back. */
bool add_comfort_columns(pool *memory, const street_map *map, const run_record *record,
                         const run_outcome *crowd, column_list *columns);

#endif
