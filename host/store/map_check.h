/* Checks every index and number of a map that came from a file, so that no later stage, and no kernel, has to.
 */
#ifndef WEND_STORE_MAP_CHECK_H
#define WEND_STORE_MAP_CHECK_H

#include "graph/sight/isovists.h"
#include "syntax/measures.h"

/* A map and what has been worked out about it. What has not is empty. */
typedef struct {
    street_map *map;
    isovist_table *isovists;
    measure *prominence;
    syntax_measures *measures;
    street_map
        *base; /* These two are of the map before an edit, or are room for that. Only saving allows NULL. */
    measure *base_prominence;
} stored_map;

bool check_stored_map(stored_map stored, pool *scratch, const char *path);

/* The same for its base, once the map itself has passed and the base shares what it must. */
bool check_stored_base(stored_map stored, pool *scratch, const char *path);

#endif
