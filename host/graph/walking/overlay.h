/* An edit is laid over the map that it was made from, its base. Who sets out, when, and what they know are all
 * worked out on the base, whose ids no edit changes. These functions carry that over to the edited streets,
 * which are numbered without gaps as the outputs have them. */
#ifndef WEND_GRAPH_WALKING_OVERLAY_H
#define WEND_GRAPH_WALKING_OVERLAY_H

#include "graph/walking/walks.h"

/* The map before any edit. */
static inline const street_map *base_of(const street_map *map)
{
    return map->base ? map->base : map;
}

/* Fills in `edited->origins`. `street_of_segment` is from building it from the site. */
bool find_origins(const street_map *base, const site *place, const uint32_t *street_of_segment,
                  street_map *edited);

typedef struct {
    const street_map *base, *edited;
    street_index heirs;    /* For each street of the base: what is left of it. */
    uint32_t *junction_of; /* For each junction of the base: the same in the edited map, or NONE. */
    search_start *exits;   /* For each junction of the base: the nearest of the edited map. */
    uint32_t *base_ids;    /* For each junction of the edited map: the same in the base, or NONE. */
    uint32_t *kept_as;  /* For each street of the base: its number now, or NONE unless it is just as it was. */
    index_list touched; /* The junctions of the base that have lost, gained or changed a street. */
} overlay;

/* `edited` has a base. It may be a step-free view. */
bool make_overlay(pool *memory, const street_map *edited, overlay *made);

/* Where a point of the base now is. One in a street that has been closed is reached from the nearest end that
 * is still open, and `*moved_cm` is how far that is. The street is NONE if there is no such end. */
street_point carry_point(const overlay *edit, street_point at, uint32_t *moved_cm);

/* A value for each street of the edited map, from one for each of the base. NULL on failure. */
double *carry_values(pool *memory, const street_map *edited, const double *values, double for_links);

#endif
