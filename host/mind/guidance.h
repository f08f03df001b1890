/* Builds the guidance fields that agents follow toward a goal. A field holds how far away one junction seems
 * from those around it, to someone with a given mental map.
 *
 * A table for each destination would be quadratic. Instead, every junction has one field, whose reach depends
 * on its level: hubs of level k are 50 m x 2^(k-1) apart and reach a few times the next level's spacing. Far
 * from its target, an agent descends the field of a coarse hub near the target, and changes to finer ones on
 * the way. Each hub lies within the next finer field, and every junction in a field has a neighbour that is
 * nearer to the hub, so every trip arrives. */
#ifndef WEND_MIND_GUIDANCE_H
#define WEND_MIND_GUIDANCE_H

#include "backend/backend.h"
#include "graph/map.h"

/* One mental map that needs fields. */
typedef struct {
    const street_map *map;              /* The map itself, or a step-free view of it. */
    const uint32_t *known, *base_known; /* The second is of the map's base, if it has one. */
    uint32_t unknown_factor;            /* Unknown streets seem this many UNITs long. */
    uint32_t reach_in_spacings;         /* At least 2. */
    uint32_t way_bits;                  /* WAY_BITS for speed, or 0 for precision. */
    double longest_m; /* That a trip is likely to seem. Longer ones arrive too, but less directly. */

    /* make_guidance() fills these in, for its archetypes. */
    uint32_t levels, useful_level, finest_reach_cm, first_leg;
} field_order;

/* The fields of all the mental maps. */
typedef struct {
    LIST(leg_row) legs;
    LIST(field_row) fields;
    LIST(chapter_row) chapters;
    LIST(page_row) pages;
} guidance;

/* O(junctions x useful levels x reach^2) for each order. */
bool make_guidance(pool *memory, const backend *engine, const street_map *map, field_order *orders,
                   uint32_t order_count, guidance *made);

#endif
