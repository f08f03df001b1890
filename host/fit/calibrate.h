/* Fits a scenario to counts. It runs each part of a crowd alone, where a part is one archetype making one kind
 * of trip, and finds the mixture of those parts that fits the counts best. */
#ifndef WEND_FIT_CALIBRATE_H
#define WEND_FIT_CALIBRATE_H

#include "crowd/plan/plan.h"
#include "fit/validate.h"

/* How many of each the scenario had before any were proposed. */
typedef struct {
    uint32_t archetypes, trips;
} part_counts;

/* Adds a range of archetypes and kinds of trip, where the scenario names none, and makes sure that each has a
 * share. */
bool propose_parts(const street_map *map, scenario *settings, part_counts *given);

/* `planned` has the minds of all the parts, and `check` the gates. Sets the shares, the rates or the number of
 * people, the background and the corrections in `settings`, and the cross-validated figures in `check`. */
bool fit_parts(pool *memory, const run_plan *planned, part_counts given, scenario *settings, validation *check);

#endif
