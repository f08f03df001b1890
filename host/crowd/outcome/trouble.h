/* Warns of what went badly in a run, so that nobody takes its flows at face value. */
#ifndef WEND_CROWD_OUTCOME_TROUBLE_H
#define WEND_CROWD_OUTCOME_TROUBLE_H

#include "crowd/outcome/outcome.h"

/* Of events that did not clear within the run, long queues, gridlock, jams and abandoned trips. */
bool warn_of_trouble(pool *memory, const run_outcome *run, warning_list *warnings);

/* The worst of that, in a line, for one hour of a day. */
bool warn_of_hour(pool *memory, const run_outcome *run, uint32_t hour, warning_list *warnings);

/* Of what an edit has cut off. `cut_off_m` is its length of street. */
bool warn_of_losses(pool *memory, const run_outcome *run, double cut_off_m, warning_list *warnings);

#endif
