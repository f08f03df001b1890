/* The columns that only a run itself has: its waits and directions, the trips through one street, and its
 * queues. */
#ifndef WEND_WRITE_ANSWERS_CROWD_COLUMNS_H
#define WEND_WRITE_ANSWERS_CROWD_COLUMNS_H

#include "base/structures/columns.h"
#include "crowd/outcome/outcome.h"

bool add_crowd_columns(pool *memory, const run_outcome *run, column_list *columns);

#endif
