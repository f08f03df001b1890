/* How well known each street is. Mental maps rank streets by this prominence (thesis IV.4.4).
 *
 * People know the streets that their walks have taken them along, and they walk by routes that are both short
 * and simple. So prominence is betweenness by the mixed cost, within a walk, between places weighted by length.
 * It is estimated from sources that are picked by where they are on the ground, to the same bits on every
 * back end. It depends on nothing beyond a walk away. */
#ifndef WEND_SYNTAX_PROMINENCE_H
#define WEND_SYNTAX_PROMINENCE_H

#include "backend/backend.h"
#include "base/structures/columns.h"
#include "graph/map.h"

bool find_prominence(pool *memory, const backend *engine, const street_map *map, measure *prominence);

typedef struct {
    /* Main roads are better known than their place in the network alone would make them, and alleys less. These
     * multiply their prominence. */
    double main_road, service_road;
    bool is_of_whole_map; /* All streets are then every street's neighbours. */
} ranking_rules;

/* For each street: the share of the street length around it that is more prominent. NULL on failure. */
double *rank_among_neighbours(pool *memory, const street_map *map, const double *prominence,
                              ranking_rules rules);

#endif
