/* Finds the change in every street's flow between two runs, and whether it is more than noise. Streets are
 * matched by where they lie, since an edit numbers them anew. */
#ifndef WEND_FIT_COMPARE_H
#define WEND_FIT_COMPARE_H

#include "base/structures/columns.h"
#include "crowd/outcome/record.h"
#include "wend/fit.h"

/* A run that was read back from its folder. */
typedef struct {
    street_map *map;
    run_record record;
} past_run;

/* Adds a column for each figure of the change. Both runs are altered: `before` is moved into the local metres
 * of `after`, and `after` gains the streets that were removed, so that they can be written too. */
bool compare_flows(pool *memory, past_run *before, past_run *after, column_list *columns,
                   wend_comparison *tally);

#endif
