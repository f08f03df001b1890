/* Says where a run's agents are. The number who are out varies a little, but a caller has a fixed number of
 * rows. So each row keeps to one trip until that ends, and then takes up another that no row has. */
#ifndef WEND_CROWD_STATE_POSITIONS_H
#define WEND_CROWD_STATE_POSITIONS_H

#include "crowd/state/state.h"
#include "wend/crowd.h"

typedef struct {
    uint32_t count;
    wend_position *rows;
    uint64_t *trips; /* For each row: the name of its trip, or 0 if it has had none. */
} position_table;

/* Brings the table up to date, and first makes it if it is zeroed. A row with no trip stays where it was. */
bool find_positions(pool *memory, run_state *state, position_table *table);

#endif
