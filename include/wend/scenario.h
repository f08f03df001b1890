/* A scenario: every setting of a simulation. docs/scenarios.md lists them. */
#ifndef WEND_SCENARIO_H
#define WEND_SCENARIO_H

#include "wend/context.h"

typedef struct wend_scenario wend_scenario;

/* Reads a scenario file; with a NULL `path`, gives the defaults. */
WEND_API wend_status wend_scenario_load(wend_context *context, const char *path, wend_scenario **scenario);
WEND_API void wend_scenario_free(wend_scenario *scenario);

/* Does what the line `key = value` does under `[section]` in a file. The section "archetype", with no name,
 * stands for every archetype. A failure changes nothing. */
WEND_API wend_status wend_scenario_set(wend_scenario *scenario, const char *section, const char *key,
                                       const char *value);

#endif
