/* Saves a run between two windows, and takes it up again, so that a crash loses little. docs/formats.md
 * describes the file. */
#ifndef WEND_STORE_CHECKPOINT_H
#define WEND_STORE_CHECKPOINT_H

#include "crowd/run.h"

/* A hash of all that a run depends on. A checkpoint with another one is refused. */
uint64_t fingerprint_plan(const run_plan *plan);

/* The run is within its counted time, or is over. Every rank takes part, and the first writes the file. A
 * failure leaves `path` as it was. */
bool save_checkpoint(crowd_run *run, uint64_t fingerprint, const char *path);

/* The run has not begun. `warnings`, which `memory` owns, gets one about a file from an earlier release. */
bool load_checkpoint(pool *memory, crowd_run *run, uint64_t fingerprint, const char *path,
                     warning_list *warnings);

#endif
