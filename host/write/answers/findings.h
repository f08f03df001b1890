/* The parts of a summary that answer a planner's questions: events, time saved, reach and links. */
#ifndef WEND_WRITE_ANSWERS_FINDINGS_H
#define WEND_WRITE_ANSWERS_FINDINGS_H

#include "appraise/links/link.h"
#include "appraise/reach.h"
#include "appraise/savings.h"
#include "crowd/outcome/record.h"

#include <jansson.h>

/* Each returns a new value, or NULL on failure. */
json_t *list_events(const run_outcome *crowd);
/* The streets with the most waiting, worst first. `street_numbers` has their ids in the files. */
json_t *list_worst_places(const run_outcome *crowd, const uint32_t *street_numbers);
json_t *describe_savings(const time_savings *savings);
json_t *list_bands_reached(const reach_survey *survey);

#endif
