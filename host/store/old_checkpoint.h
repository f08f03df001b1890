/* Takes up the checkpoints of releases 0.1.0 and 0.2.0. Their agents walked by other rules, and their counts
 * cannot be added to today's. But the map and the scenario say all that the run was, so it is walked again to
 * the same moment. */
#ifndef WEND_STORE_OLD_CHECKPOINT_H
#define WEND_STORE_OLD_CHECKPOINT_H

#include "crowd/run.h"
#include "files/sections.h"

bool resume_old_checkpoint(pool *memory, pool *scratch, crowd_run *run, const input *file,
                           const file_format *format, warning_list *warnings);

#endif
