/* The room in which a back end logs the strides of watched agents, and what it has logged on this rank. */
#ifndef WEND_CROWD_STATE_STRIDE_LOG_H
#define WEND_CROWD_STATE_STRIDE_LOG_H

#include "crowd/state/roster.h"

typedef struct {
    stride_list room, logged;
    uint32_t lost; /* That had no room. */
} stride_log;

/* Gives a roster room for its watched agents to walk from one time to another. */
bool open_log(pool *memory, stride_log *log, run_roster *some, uint32_t from_ms, uint32_t until_ms);

/* Keeps what they have logged. */
bool close_log(pool *memory, stride_log *log, roster *rows);

/* Empties the logs of all ranks into `all`, and adds to `*lost`. */
bool gather_logs(pool *memory, stride_log *log, stride_list *all, uint32_t *lost);

#endif
