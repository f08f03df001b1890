/* The tables of the guidance fields, and what is settled before they are built: the hubs, how far each field
 * reaches, and which fields an edit leaves as they were. */
#ifndef WEND_MIND_FIELD_PLANS_H
#define WEND_MIND_FIELD_PLANS_H

#include "backend/backend.h"
#include "base/parallel.h"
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

/* What is worked out for one order. */
typedef struct {
    OWN_CACHE_LINES pool memory;
    pool kept_memory;
    field_order *order;
    order_notes *notes;
    const order_notes *earlier; /* NULL unless it is mended. */
    passage_row *passages;
    LIST(bundle_row) bundles;
    uint32_t first_field;
} field_plan;

typedef struct {
    const street_map *map;
    const keyed_index *candidates, *base_candidates; /* For hubs. */
    const overlay *edit;                             /* If the map has a base. */
    bool *is_changed;                                /* For each junction, likewise. */
    guidance *earlier;
    uint32_t order_count;
    pool chordal_memory;
    chordal_graph chordal;
    field_plan *plans, *current;
    guidance *made;
} guidance_job;

/* Plans the fields of one order of a guidance_job. The item after the orders is the chordal graph. */
bool plan_fields(void *shared, uint32_t worker, uint32_t item);

#endif
