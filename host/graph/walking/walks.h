/* The quickest walks between points anywhere along the streets. Their lengths are costs, so they count slopes,
 * steps and waits, and keep to one-way rules. */
#ifndef WEND_GRAPH_WALKING_WALKS_H
#define WEND_GRAPH_WALKING_WALKS_H

#include "graph/locator.h"
#include "graph/walking/costs.h"

typedef struct {
    uint32_t street, along_cm; /* From its `from` end. */
} street_point;

street_point street_point_of(const street_map *map, foothold on);
point place_of_street_point(const street_map *map, street_point at);

typedef struct {
    const street_map *map;
    network net;
} walk_network;

bool make_walk_network(pool *memory, const street_map *map, walk_network *walks);

typedef struct {
    const street_map *map;
    path_search paths;
    const street_point *sources; /* Those of the latest search. */
    uint32_t source_count;
} walk_search;

bool make_walk_search(pool *memory, const walk_network *walks, walk_search *search);

enum { MOST_WALK_SOURCES = 1024 };

/* From the nearest of the sources, which must outlive the use of the search. */
void search_from_points(walk_search *search, const street_point *sources, uint32_t count, uint32_t radius_cm);

/* How a point is reached: from either end of its street. */
typedef struct {
    uint32_t ends[2], from_end_cm[2];
} approach_row;

approach_row approach_to(const street_map *map, street_point goal);

/* It is exact up to the search's radius. Beyond that it is too long, or FAR_CM. */
uint32_t walk_to(const walk_search *search, street_point goal);

/* Replaces `streets` by those that the latest search has set foot in, each once. */
bool list_streets_reached(pool *memory, const walk_search *search, index_list *streets);

/* Things that lie along the streets, such as shops, by street. */
typedef struct {
    uint32_t *first; /* For each street, and one more. */
    uint32_t *members;
} street_index;

/* Points whose street is NONE are left out. */
bool index_by_street(pool *memory, const street_map *map, const street_point *points, uint32_t count,
                     street_index *index);

#endif
