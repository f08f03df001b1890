/* How `guided` and `shortest` agents choose at a junction. Both take a way that brings them nearer by their
 * guidance field, which holds the distance that they remember to the goal. */
#ifndef WEND_KERNELS_GUIDANCE_H
#define WEND_KERNELS_GUIDANCE_H

#include "kernels/crowd/stance.h"

static INLINE GLOBAL const page_row *page_at(const world *town, uint32_t number)
{
#ifdef __OPENCL_VERSION__
    uint32_t each = town->pages_a_buffer;
    if (number >= each)
        return number < 2 * each   ? town->second_pages + (number - each)
               : number < 3 * each ? town->third_pages + (number - 2 * each)
                                   : town->fourth_pages + (number - 3 * each);
#endif
    return town->pages + number;
}

static INLINE GLOBAL const uint16_t *entry_in(const world *town, chapter_row chapter, uint32_t junction)
{
    return page_at(town, page_number(chapter, junction))->entries + junction % PAGE_JUNCTIONS;
}

static INLINE GLOBAL const uint16_t *field_entry(const world *town, field_row field, uint32_t junction)
{
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a town that has such a field has those ids.
    junction = field.is_of_base ? town->base_ids[junction] : junction;
    return entry_in(town, town->chapters[chapter_index(field, junction)], junction);
}

static INLINE uint32_t nearness_at(const world *town, field_row field, uint32_t junction)
{
    return (uint32_t)*field_entry(town, field, junction) >> field.way_bits;
}

static INLINE GLOBAL const leg_row *leg_at(const world *town, const archetype_row *kind, uint32_t target,
                                           uint32_t level)
{
    return town->legs + (target * kind->levels + level);
}

/* The finest level that is likely to reach a junction: walks are half as long again as the straight line. */
static INLINE uint32_t likely_level(const world *town, const archetype_row *kind, uint32_t target,
                                    uint32_t junction)
{
    uint32_t reaches =
        crow_flight_cm(town->junctions[junction], town->junctions[target]) / 2 * 3 / kind->finest_reach_cm;
    return least_of(significant_bits(reaches), kind->useful_level);
}

/* The first leg, from a level upward, that covers both junctions. The top one covers all. */
static INLINE leg_row covering_leg(const world *town, const archetype_row *kind, uint32_t target,
                                   uint32_t level, uint32_t one, uint32_t other)
{
    for (;; level++) {
        leg_row leg = *leg_at(town, kind, target, level);
        field_row field = town->fields[leg.field];
        uint32_t at_one = *field_entry(town, field, one), at_other = *field_entry(town, field, other);
        if (((at_one != 0) & (at_other != 0)) | (level + 1 == kind->levels))
            return leg;
    }
}

static INLINE leg_row first_leg(const world *town, const archetype_row *kind, uint32_t target,
                                uint32_t junction)
{
    return covering_leg(town, kind, target, likely_level(town, kind, target, junction), junction, junction);
}

static INLINE bool can_refine(leg_row leg, uint32_t nearness)
{
    return (nearness >= leg.handover) & (leg.level > 0);
}

/* Takes the finest leg that is sure to cover the junction. */
static INLINE void refine_leg(const world *town, const archetype_row *kind, agent_row *agent, uint32_t junction)
{
    while (can_refine(agent->plan.leg, nearness_at(town, town->fields[agent->plan.leg.field], junction)))
        agent->plan.leg = *leg_at(town, kind, agent->target, agent->plan.leg.level - 1U);
}

/* How long some effort in a street seems. An unknown street seems longer than it is. */
static INLINE uint32_t seeming_cm(const world *town, const archetype_row *kind, const agent_row *agent,
                                  uint32_t street, uint32_t effort_cm)
{
    uint32_t trusted = is_known(town, street) | ((agent->flags & EXPLORING) != 0);
    uint64_t cost_cm = (uint64_t)effort_cm * (UNIT + ((kind->unknown_factor - UNIT) & (trusted - 1))) / UNIT;
    return cost_cm < FAR_CM ? (uint32_t)cost_cm : FAR_CM - 1;
}

static INLINE uint64_t seeming_way_cm(const world *town, const archetype_row *kind, const agent_row *agent,
                                      uint32_t way)
{
    cost_row cost = town->costs[way];
    return seeming_cm(town, kind, agent, town->ways[way].side / 2, cost.effort_cm) + cost.wait_cm;
}

/* The remembered distance from a junction that has this nearness. It is too long by an amount that is the same
 * throughout the field. */
static INLINE uint32_t remembered_cm(field_row field, uint32_t nearness)
{
    return (MOST_ENTRY - nearness) << field.unit_bits;
}

enum { CROWD_COST_OFFSET = 1 << 30 }; /* A liking for crowds is a cost below zero. */

/* A sort key for a way out that comes nearer. Least is best; the lowest bits hold its place at the junction. */
static INLINE uint64_t guided_key(const world *town, const archetype_row *kind, const agent_row *agent,
                                  field_row field, stance at, uint32_t place, uint32_t nearness)
{
    uint32_t w = at.first_way + place, taste = taste_for(town, agent, w);
    way_row way = town->ways[w];
    uint64_t cost = seeming_way_cm(town, kind, agent, w) + remembered_cm(field, nearness) +
                    (uint64_t)turn_onto(at, way) * kind->half_turn_cm / HALF_TURN +
                    random_below(taste, kind->whim_cm) +
                    (uint32_t)(town->conditions[w].density * kind->crowd_cm + CROWD_COST_OFFSET) / UNIT;
    cost |= (uint64_t)(way.side == at.back_side) << 37; /* A last resort. */
    return with_tie_break(cost, taste) << PLACE_BITS | place;
}

static INLINE uint64_t least_key(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static INLINE uint32_t nearer_ways(field_row field, uint32_t entry)
{
    return entry & ((1U << field.way_bits) - 1);
}

/* The agent has the finest leg that covers the junction. */
static INLINE uint32_t choose_guided(const world *town, const archetype_row *kind, const agent_row *agent,
                                     stance at)
{
    field_row field = town->fields[agent->plan.leg.field];
    uint32_t entry = *field_entry(town, field, at.junction), nearer = nearer_ways(field, entry);
    if (count_ones(nearer) == 1)
        return at.first_way + trailing_zeros(nearer);
    uint64_t least = ~(uint64_t)0;
    for (uint32_t w = at.first_way; w < at.end_way; w++) {
        uint32_t nearness = nearness_at(town, field, town->ways[w].to);
        uint64_t key = guided_key(town, kind, agent, field, at, w - at.first_way, nearness);
        bool is_out = (nearness <= entry >> field.way_bits) | is_barred(town, w);
        least = least_key(least, key | (0 - (uint64_t)is_out));
    }
    return at.first_way + (uint32_t)least % MOST_WAYS_OUT;
}

#endif
