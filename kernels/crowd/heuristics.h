/* How agents of the thesis's three strategies choose at a junction. They go by what they see from there (V.4.4
 * to V.4.6). */
#ifndef WEND_KERNELS_HEURISTICS_H
#define WEND_KERNELS_HEURISTICS_H

#include "kernels/crowd/stance.h"

typedef struct {
    uint32_t least, most;
} spread;

static INLINE spread widened(spread range, uint32_t value)
{
    spread wider = {least_of(range.least, value), most_of(range.most, value)};
    return wider;
}

/* 0 for the least among the junction's ways, UNIT for the most. */
static INLINE uint32_t normalised(spread range, uint32_t value)
{
    return (uint32_t)((uint64_t)(value - range.least) * UNIT / most_of(range.most - range.least, 1));
}

/* T of V.4.4: along the street, then straight to the goal. */
static INLINE uint32_t triangle_cm(const world *town, const agent_row *agent, position goal, way_row way)
{
    if ((way.side ^ 1) == agent->goal_side)
        return way.side % 2 ? way.length_cm - agent->goal_cm : agent->goal_cm;
    return way.length_cm + crow_flight_cm(town->junctions[way.to], goal);
}

static INLINE uint32_t times_walked(GLOBAL const trail_row *trail, uint32_t street)
{
    uint32_t times = 0;
    for (int i = 0; i < REMEMBERED_STREETS; i++)
        times += trail->streets[i] == street;
    return times;
}

/* The term that leads a strategy's cost. */
static INLINE uint32_t lead_term(const world *town, const archetype_row *kind, const agent_row *agent,
                                 position goal, uint32_t way)
{
    return kind->strategy == UNDIRECTED ? town->views[way].longest_ray_dm
                                        : triangle_cm(town, agent, goal, town->ways[way]);
}

/* F or E of V.4.4. A known street is of use only if it ends nearer to the goal than the agent now is. */
static INLINE bool is_trusted_and_nearer(const world *town, const agent_row *agent, position goal, stance at,
                                         way_row way)
{
    return (is_known(town, way.side / 2) || agent->flags & EXPLORING) &&
           crow_flight_cm(town->junctions[way.to], goal) < crow_flight_cm(town->junctions[at.junction], goal);
}

static INLINE uint32_t choose_by_sight(const world *town, const archetype_row *kind, const agent_row *agent,
                                       GLOBAL const trail_row *trail, position goal, stance at)
{
    spread lead = {NONE, 0}, area = lead, connectivity = lead;
    for (uint32_t w = at.first_way; w < at.end_way; w++) {
        lead = widened(lead, lead_term(town, kind, agent, goal, w));
        area = widened(area, town->views[w].area_dm2);
        connectivity = widened(connectivity, town->views[w].connectivity);
    }

    uint64_t least = ~(uint64_t)0;
    uint32_t best = NONE;
    for (uint32_t w = at.first_way; w < at.end_way; w++) {
        way_row way = town->ways[w];
        uint32_t leading = normalised(lead, lead_term(town, kind, agent, goal, w));
        uint32_t uneasy =
            town->seen_density[w] <= kind->comfort_low || town->seen_density[w] >= kind->comfort_high;
        /* A filter that is skipped when it would leave nothing is the same as a digit of a sort key. */
        uint64_t key = 2U * is_barred(town, w) + (way.side == at.back_side);
        key = key * (REMEMBERED_STREETS + 1) + times_walked(trail, way.side / 2);
        uint32_t cost = 0;

        if (kind->strategy == FAMILIAR) {
            key = key * 2 + !is_trusted_and_nearer(town, agent, goal, at, way);
            key = key * 2 + uneasy;
            cost = leading * UNIT + turn_onto(at, way) * UNIT / HALF_TURN * kind->linearity_weight;
        } else {
            cost = (kind->strategy == DIRECTED ? leading : UNIT - leading) * kind->lead_weight +
                   uneasy * UNIT * kind->density_weight +
                   (UNIT - normalised(area, town->views[w].area_dm2)) * kind->area_weight +
                   (UNIT - normalised(connectivity, town->views[w].connectivity)) * kind->connectivity_weight;
        }

        key = with_tie_break(key << 32 | cost, taste_for(town, agent, w));
        best = key < least ? w : best;
        least = key < least ? key : least;
    }
    return best;
}

static INLINE void forget_trail(GLOBAL trail_row *trail)
{
    for (int i = 0; i < REMEMBERED_STREETS; i++)
        trail->streets[i] = NONE;
}

static INLINE void remember_street(GLOBAL trail_row *trail, uint32_t street)
{
    for (int i = REMEMBERED_STREETS - 1; i > 0; i--)
        trail->streets[i] = trail->streets[i - 1];
    trail->streets[0] = street;
}

static INLINE uint32_t patience_for(const archetype_row *kind, uint32_t distance_cm)
{
    uint64_t patience_cm = (uint64_t)most_of(distance_cm, SHORTEST_PATIENCE_CM) * kind->patience / UNIT;
    return patience_cm < NONE ? (uint32_t)patience_cm : NONE;
}

#endif
