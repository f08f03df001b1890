/* Some neighbouring blocks of a roster, which are walked in free flow while the others wait. Its rows are used
 * again and again, so they stay in the processor's caches, and only those who are still out are kept. */
#ifndef WEND_CROWD_STATE_OUTING_H
#define WEND_CROWD_STATE_OUTING_H

#include "crowd/state/roster.h"

typedef struct {
    run_roster own;
    uint32_t most_blocks;
    uint32_t first; /* Among the roster's. */
} outing;

/* It needs roster_free() on `own` even if this fails. */
bool make_outing(pool *memory, const run_roster *everyone, uint32_t most_blocks, outing *made);

/* Takes the agents of the blocks from `first` on, and adds those of theirs who set out before `until_ms`. */
bool begin_outing(run_roster *everyone, uint32_t first, uint32_t until_ms, outing *some);

/* Gives back those who have not ended, if `keeps_agents`. */
bool end_outing(run_roster *everyone, bool keeps_agents, outing *some);

#endif
