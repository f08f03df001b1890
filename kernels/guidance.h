/* The choices of `guided` and `shortest`, which descend nested fields of remembered distance. */
#ifndef WEND_KERNELS_GUIDANCE_H
#define WEND_KERNELS_GUIDANCE_H

#include "kernels/stance.h"

static INLINE uint32_t field_distance(const world *town, leg_row leg, uint32_t junction)
{
    uint64_t page = town->directories[leg.directory + (junction >> PAGE_BITS)];
    return town->pages[page * PAGE_JUNCTIONS + junction % PAGE_JUNCTIONS];
}

static INLINE leg_row leg_toward(const world *town, const archetype_row *kind, uint32_t target, uint32_t level)
{
    return town->legs[target * kind->levels + level];
}

/* Changes to finer fields for as long as they are sure to cover `junction`; returns the distance left. */
static INLINE uint32_t refine_leg(const world *town, const archetype_row *kind, agent_row *agent,
                                  uint32_t junction)
{
    uint32_t left = field_distance(town, agent->plan.leg, junction);
    while (left <= agent->plan.leg.handover && agent->plan.leg.level > 0) {
        agent->plan.leg = leg_toward(town, kind, agent->target, agent->plan.leg.level - 1U);
        left = field_distance(town, agent->plan.leg, junction);
    }
    return left;
}

static INLINE uint64_t seeming_cm(const world *town, const archetype_row *kind, const agent_row *agent,
                                  uint32_t street, uint32_t length_cm)
{
    uint32_t trusted = is_known(town, street) | ((agent->flags & EXPLORING) != 0);
    return (uint64_t)length_cm * (trusted ? UNIT : kind->unknown_factor) / UNIT;
}

static INLINE uint32_t choose_guided(const world *town, const archetype_row *kind, agent_row *agent, stance at)
{
    const uint64_t positive = (uint64_t)1
                              << 32; /* Added to costs, which a liking for crowds may take below 0. */
    const uint64_t last_resort = (uint64_t)1 << 40;
    uint32_t here = refine_leg(town, kind, agent, at.junction);
    uint64_t least = ~(uint64_t)0;
    uint32_t best = NONE;
    for (uint32_t w = at.first_way; w < at.end_way; w++) {
        way_row way = town->ways[w];
        uint32_t there = field_distance(town, agent->plan.leg, way.to);
        uint64_t cost = seeming_cm(town, kind, agent, way.side / 2, way.length_cm) +
                        ((uint64_t)there << agent->plan.leg.unit_bits) +
                        (uint64_t)turn_onto(at, way) * kind->half_turn_cm / HALF_TURN +
                        (uint64_t)(town->conditions[way.side / 2].density * kind->crowd_cm / 1000) + positive;
        cost += way.side == at.back_side ? last_resort : 0;
        cost = there < here ? with_tie_break(cost, agent, w) : ~(uint64_t)0;
        best = cost < least ? w : best;
        least = cost < least ? cost : least;
    }
    return best;
}

/* How far the goal seems by way of one end of the street that the trip starts in. */
static INLINE uint64_t guided_start_cost(const world *town, const archetype_row *kind, const agent_row *agent,
                                         way_row way, uint32_t ahead_cm)
{
    return seeming_cm(town, kind, agent, way.side / 2, ahead_cm) +
           ((uint64_t)field_distance(town, agent->plan.leg, way.to) << agent->plan.leg.unit_bits);
}

/* Takes the finest leg that is sure to cover both junctions. */
static INLINE void plan_first_leg(const world *town, const archetype_row *kind, agent_row *agent, uint32_t one,
                                  uint32_t other)
{
    leg_row leg = leg_toward(town, kind, agent->target, kind->levels - 1);
    while (leg.level > 0 &&
           most_of(field_distance(town, leg, one), field_distance(town, leg, other)) <= leg.handover)
        leg = leg_toward(town, kind, agent->target, leg.level - 1U);
    agent->plan.leg = leg;
}

#endif
