/* A scenario: every setting of a simulation. docs/scenarios.md lists them. */
#ifndef WEND_SCENARIO_H
#define WEND_SCENARIO_H

#include "wend/map.h"

typedef struct wend_scenario wend_scenario;

/* Reads a scenario file; with a NULL `path`, gives the defaults. */
WEND_API wend_status wend_scenario_load(wend_context *context, const char *path, wend_scenario **scenario);
WEND_API void wend_scenario_free(wend_scenario *scenario);

/* Does what the line `key = value` does under `[section]` in a file. The sections "archetype" and "trips", with
 * no name, stand for every one of their kind. A failure changes nothing. */
WEND_API wend_status wend_scenario_set(wend_scenario *scenario, const char *section, const char *key,
                                       const char *value);

/* Gives a map the scenario's [places], [close] and [link] sections, which must be done before a crowd or a
 * router is made of the two. Closing or adding streets numbers them all anew, so free whatever was made from
 * the map first; load the map again to try other changes. A failure leaves it as it was. */
WEND_API wend_status wend_map_apply(wend_map *map, const wend_scenario *scenario);

#endif
