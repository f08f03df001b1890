/* Finds the street that someone who stands at a point would step onto. That is not always the nearest: it is
 * not a tunnel below or a bridge above, nor across a river or a railway, nor a scrap that leads nowhere.
 * Places, gates and the ends of routes all reach the streets through here. */
#ifndef WEND_GRAPH_APPROACH_H
#define WEND_GRAPH_APPROACH_H

#include "graph/locator.h"

static const double FARTHEST_VENUE_M = 300; /* From a place to its door, at the most. */

typedef struct {
    const street_map *map;
    locator streets;
    LIST(strip) divides; /* The pieces of rivers, shores, railways and motorways. */
    cell_index divide_cells;
    LIST(strip) roads; /* The pieces of the carriageways that are left out. */
    cell_index road_cells;
    LIST(strip) closed; /* The pieces of streets that an edit has closed... */
    point_list exits;   /* ...and where each comes out. */
    cell_index closed_cells;
} approaches;

/* Over the streets from 0 up to `street_count`; or over just those that are wanted, unless `is_wanted` is NULL.
 */
bool make_approaches_among(pool *memory, const street_map *map, uint32_t street_count, const bool *is_wanted,
                           approaches *ways_in);

static inline bool make_approaches(pool *memory, const street_map *map, uint32_t street_count,
                                   approaches *ways_in)
{
    return make_approaches_among(memory, map, street_count, NULL, ways_in);
}

typedef struct {
    point at;
    int level;         /* 0 unless the source says otherwise. */
    bool is_on_street; /* It marks a street, as a gate does, so it may well be on a bridge. A shop is not. */
} standpoint;

/* If every street within reach is hard to step onto, this gives the least bad. */
foothold step_onto_street(const approaches *ways_in, standpoint from, double reach_m);

/* Adds the streets that a point marks, as a gate or a closure does: the one that it is on, with any that run
 * beside that within `beside_m`; or, if it is on a road that is left out, that road's pavements. */
bool find_marked_streets(pool *memory, const approaches *ways_in, point at, double reach_m, double beside_m,
                         index_list *found, double *away_m);

#endif
