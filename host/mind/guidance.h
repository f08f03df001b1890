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
#include "mind/field_plans.h"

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
