/* One agent's trip: how it starts, what is decided at each junction, and how it ends. */
#ifndef WEND_KERNELS_TRIP_H
#define WEND_KERNELS_TRIP_H

#include "kernels/guidance.h"
#include "kernels/heuristics.h"
#include "kernels/random.h"

/* Each agent starts its trips in its own equal share of the origins. That spreads the crowd evenly, and agents
 * with neighbouring numbers walk the same streets, whose rows are then in the cache. */
static INLINE uint32_t draw_origin(const world *town, const cohort_row *cohort, uint32_t number, uint32_t word)
{
    uint32_t share = (uint32_t)(((uint64_t)(number - cohort->first_agent) << 32 | word) / cohort->agent_count);
    return find_mark(town->origin_marks, 0, cohort->origin_count, share);
}

static INLINE uint32_t draw_destination(const world *town, uint32_t zone, uint32_t district_word,
                                        uint32_t spot_word)
{
    district_row district = town->districts[find_mark(town->district_marks, town->first_district[zone],
                                                      town->first_district[zone + 1], district_word)];
    uint32_t low = town->destination_marks[district.first_spot],
             high = town->destination_marks[district.end_spot];
    return find_mark(town->destination_marks, district.first_spot, district.end_spot,
                     low + random_below(spot_word, high - low));
}

static INLINE void draw_traits(const archetype_row *kind, agent_row *agent, random_words words)
{
    uint32_t peaked = (words.v[0] >> 16) + (words.v[0] & 0xffff); /* The sum of two dice: 17 bits. */
    agent->pace_ms = (uint16_t)(1000000 / (kind->slowest_mm_s + (peaked * kind->speed_range_mm_s >> 17)));
    agent->luck = (uint8_t)words.v[1];
    agent->flags = random_below(words.v[1], UNIT) < kind->exploring ? WALKING | EXPLORING : WALKING;
}

/* Makes for the end of the goal's street by which the goal looks nearer from `start`. */
static INLINE void aim(const world *town, agent_row *agent, position start, uint32_t street, uint32_t along_cm)
{
    way_row forth = town->ways[town->streets[street].way[0]], back = town->ways[town->streets[street].way[1]];
    uint32_t from_end_cm = forth.length_cm - along_cm;
    bool by_far_end = crow_flight_cm(start, town->junctions[forth.to]) + from_end_cm <
                      crow_flight_cm(start, town->junctions[back.to]) + along_cm;
    agent->target = by_far_end ? forth.to : back.to;
    agent->goal_side = 2 * street + by_far_end;
    agent->goal_cm = by_far_end ? from_end_cm : along_cm;
}

/* Algorithm 1 of the thesis: whether to set off toward the `from` end of the street that the trip starts in. */
static INLINE bool sets_off_backward(const world *town, const archetype_row *kind, agent_row *agent,
                                     way_row forth, way_row back, uint32_t along_cm)
{
    uint32_t ahead_cm = forth.length_cm - along_cm;
    if (uses_fields(kind->strategy)) {
        plan_first_leg(town, kind, agent, forth.to, back.to);
        return guided_start_cost(town, kind, agent, back, along_cm) <
               guided_start_cost(town, kind, agent, forth, ahead_cm);
    }
    if (kind->strategy == UNDIRECTED)
        return agent->luck & 1;
    position goal = town->destinations[agent->plan.search.goal_spot].centre;
    return along_cm + crow_flight_cm(town->junctions[back.to], goal) <
           ahead_cm + crow_flight_cm(town->junctions[forth.to], goal);
}

/* Gives the agent a new trip and its first way. Returns how far along that way it starts. */
static INLINE uint32_t start_trip(const world *town, const cohort_row *cohort, uint32_t number,
                                  agent_row *agent, GLOBAL trail_row *trail)
{
    const archetype_row *kind = &cohort->archetype;
    random_words places = draw_random(cohort->seed, DRAW_PLACES, number, agent->trips);
    random_words traits = draw_random(cohort->seed, DRAW_TRAITS, number, agent->trips);
    agent->trips++;
    draw_traits(kind, agent, traits);

    spot_row origin = town->origins[draw_origin(town, cohort, number, places.v[0])];
    uint32_t goal_spot = draw_destination(town, origin.zone, places.v[1], places.v[2]);
    spot_row goal = town->destinations[goal_spot];
    uint32_t origin_cm = origin.start_cm + random_below(traits.v[2], origin.span_cm);
    uint32_t goal_cm = goal.start_cm + random_below(traits.v[3], goal.span_cm);
    aim(town, agent, origin.centre, goal.street, goal_cm);
    if (!uses_fields(kind->strategy)) {
        agent->plan.search.goal_spot = goal_spot;
        agent->plan.search.patience_cm = patience_for(kind, crow_flight_cm(origin.centre, goal.centre));
        forget_trail(trail);
    }

    street_row street = town->streets[origin.street];
    way_row forth = town->ways[street.way[0]], back = town->ways[street.way[1]];
    bool backward = origin.street == goal.street ? goal_cm < origin_cm
                                                 : sets_off_backward(town, kind, agent, forth, back, origin_cm);
    agent->way = backward ? street.way[1] : street.way[0];
    return backward ? forth.length_cm - origin_cm : origin_cm;
}

static INLINE bool gives_up(const archetype_row *kind, const agent_row *agent, uint32_t junction)
{
    return !uses_fields(kind->strategy) && agent->plan.search.patience_cm == 0 && junction != agent->target;
}

/* Algorithm 2 of the thesis: the way to take from a junction. */
static INLINE uint32_t decide(const world *town, const archetype_row *kind, agent_row *agent,
                              GLOBAL const trail_row *trail, stance at)
{
    if (at.junction == agent->target)
        return town->streets[agent->goal_side / 2].way[agent->goal_side % 2];
    if (uses_fields(kind->strategy))
        return choose_guided(town, kind, agent, at);
    return choose_by_sight(town, kind, agent, trail, town->destinations[agent->plan.search.goal_spot].centre,
                           at);
}

/* Sets out along the agent's way from `start_cm`. Returns where it will stop: at the goal, or at the end. */
static INLINE uint32_t enter_way(const archetype_row *kind, agent_row *agent, GLOBAL trail_row *trail,
                                 way_row way, uint32_t start_cm)
{
    uint32_t stop_cm = way.length_cm;
    if (way.side / 2 == agent->goal_side / 2) {
        stop_cm = way.side == agent->goal_side ? agent->goal_cm : way.length_cm - agent->goal_cm;
        agent->flags |= ARRIVING;
    }
    if (!uses_fields(kind->strategy)) {
        agent->plan.search.patience_cm -= least_of(stop_cm - start_cm, agent->plan.search.patience_cm);
        remember_street(trail, way.side / 2);
    }
    return stop_cm;
}

#endif
