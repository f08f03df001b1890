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
#include "graph/walking/overlay.h"
#include "mind/hubs.h"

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

/* What is kept of one order, so that its fields can be mended after an edit. */
typedef struct {
    hub_plan hubs;
    bundle_row shapes[MOST_HUB_LEVELS]; /* For the hubs of each level: a bundle that is still empty. */
    uint32_t first_leg, useful_level;
    /* Only if it was mended, for each junction of the base: the lowest level of its legs that is not as it was.
     */
    uint16_t *changed_levels;
} order_notes;

/* The fields of all the mental maps. */
typedef struct guidance {
    LIST(leg_row) legs;
    LIST(field_row) fields;
    LIST(chapter_row) chapters;
    LIST(page_row) pages;
    order_notes *notes;
    uint32_t order_count;

    /* A mended guidance shares the chapters and pages of its base's, and adds its own in the room after them.
     */
    struct guidance *lender; /* NULL if it has tables of its own. */
    bool is_lent;
} guidance;

/* The guidance of a map's base, for the same orders. */
typedef struct {
    guidance *fields;
    const overlay *edit;
} earlier_guidance;

/* O(junctions x useful levels x reach^2) for each order. With `earlier`, which may be zeroed, it builds only
 * the fields that the edit reaches, and they give the same walks as if it had built all. */
bool make_guidance(pool *memory, const backend *engine, const street_map *map, field_order *orders,
                   uint32_t order_count, earlier_guidance earlier, guidance *made);

/* Gives back the room that it has borrowed, if any. It cannot be used after that. */
void return_room(guidance *made);

#endif
