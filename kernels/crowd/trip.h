/* One agent's trip: how it starts, what is decided at each junction, and where it stops. */
#ifndef WEND_KERNELS_CROWD_TRIP_H
#define WEND_KERNELS_CROWD_TRIP_H

#include "kernels/crowd/heuristics.h"
#include "kernels/crowd/way_round.h"
#include "kernels/crowd/waypoints.h"

/* Where a trip starts. */
typedef struct {
    uint32_t street, along_cm;
} doorway;

static INLINE void draw_traits(const archetype_row *kind, agent_row *agent, GLOBAL trail_row *trail)
{
    uint32_t dice = luck_of(agent->key, LUCK_SPEED);
    uint32_t peaked = (dice >> 16) + (dice & 0xffff); /* The sum of two dice: 17 bits. */
    bool explores = random_below(luck_of(agent->key, LUCK_EXPLORING), UNIT) < kind->exploring;
    agent->pace_ms =
        (uint16_t)(PACE_CM * 10000 / (kind->slowest_mm_s + (peaked * kind->speed_range_mm_s >> 17)));
    agent->flags |= (uint16_t)(STARTED | EXPLORING * explores);
    if (goes_by_sight(kind->strategy))
        forget_trail(trail);
    if (follows_plan(kind->strategy))
        start_plan(&trail->plan);
}

static INLINE uint32_t way_along(const world *town, uint32_t street, uint32_t is_backward)
{
    return town->way_of_side[2 * street + is_backward];
}

static INLINE uint32_t end_of(const world *town, uint32_t street, uint32_t is_backward)
{
    return town->ways[way_along(town, street, is_backward)].to;
}

/* Makes for the end of the goal's street by which the goal looks nearer from `start`. */
static INLINE void aim(const world *town, agent_row *agent, position start, uint32_t street)
{
    uint32_t forth = way_along(town, street, 0), back = way_along(town, street, 1);
    uint32_t near_end = town->ways[back].to, far_end = town->ways[forth].to;
    uint32_t by_far_end =
        crow_flight_cm(start, town->junctions[far_end]) + town->ways[forth].length_cm - agent->goal_cm <
        crow_flight_cm(start, town->junctions[near_end]) + agent->goal_cm;
    by_far_end = (by_far_end | is_barred(town, forth)) & !is_barred(town, back);
    /* Either end is as likely, so a branch would often be guessed wrong. */
    agent->target = near_end ^ ((near_end ^ far_end) & (0U - by_far_end));
    agent->goal_side = 2 * street + by_far_end;
}

/* Gives an agent who has not started its traits and its goal. */
static INLINE doorway open_door(const world *town, const archetype_row *kind, agent_row *agent,
                                GLOBAL trail_row *trail)
{
    spot_row origin = town->spots[agent->course], goal = town->spots[agent->goal_side];
    doorway door = {origin.street,
                    origin.start_cm + random_below(luck_of(agent->key, LUCK_ORIGIN), origin.span_cm)};
    if (!uses_fields(kind->strategy)) {
        agent->plan.search.goal_spot = agent->goal_side;
        agent->plan.search.patience_cm = patience_for(kind, crow_flight_cm(origin.centre, goal.centre));
    }
    draw_traits(kind, agent, trail);
    agent->goal_cm = goal.start_cm + random_below(luck_of(agent->key, LUCK_GOAL), goal.span_cm);
    aim(town, agent, origin.centre, goal.street);
    return door;
}

/* The same for a trip between junctions. Returns the first. */
static INLINE uint32_t stand_at_junction(const world *town, const archetype_row *kind, agent_row *agent,
                                         GLOBAL trail_row *trail)
{
    if (uses_fields(kind->strategy)) {
        agent->plan.leg = first_leg(town, kind, agent->target, agent->course);
    } else {
        agent->plan.search.goal_spot = agent->goal_side;
        agent->plan.search.patience_cm = patience_for(kind, agent->goal_cm);
    }
    draw_traits(kind, agent, trail);
    agent->goal_side = NONE;
    return agent->course;
}

/* The effort of a part of a street. */
static INLINE uint32_t share_of_effort(uint32_t part_cm, uint32_t effort_cm, uint32_t length_cm)
{
    return (uint32_t)((uint64_t)part_cm * effort_cm / length_cm);
}

/* How far the goal seems by one end of the origin's street, which is `ahead_cm` away. */
static INLINE uint64_t seeming_by_end(const world *town, const archetype_row *kind, const agent_row *agent,
                                      uint32_t way, uint32_t ahead_cm)
{
    way_row along = town->ways[way];
    if (!uses_fields(kind->strategy))
        return ahead_cm +
               crow_flight_cm(town->junctions[along.to], town->spots[agent->plan.search.goal_spot].centre);
    field_row field = town->fields[agent->plan.leg.field];
    uint32_t effort_cm = town->costs[way].effort_cm;
    if (effort_cm != along.length_cm)
        ahead_cm = share_of_effort(ahead_cm, effort_cm, along.length_cm);
    return seeming_cm(town, kind, agent, along.side / 2, ahead_cm) +
           remembered_cm(field, nearness_at(town, field, along.to));
}

/* Algorithm 1 of the thesis: whether to set off toward the `from` end of the origin's street. An agent who uses
 * fields has by now taken a leg that covers both ends. */
static INLINE bool sets_off_backward(const world *town, const archetype_row *kind, const agent_row *agent,
                                     doorway door)
{
    uint32_t forth = way_along(town, door.street, 0), back = way_along(town, door.street, 1);
    if (is_barred(town, forth) || is_barred(town, back))
        return is_barred(town, forth);
    if (door.street == agent->goal_side / 2)
        return agent->goal_cm < door.along_cm;
    if (kind->strategy == UNDIRECTED)
        return luck_of(agent->key, LUCK_DIRECTION) % 2;
    return seeming_by_end(town, kind, agent, back, door.along_cm) <
           seeming_by_end(town, kind, agent, forth, town->ways[forth].length_cm - door.along_cm);
}

/* How far on a place is from another, in the direction of a course. */
static INLINE int32_t onward_cm(course_row course, uint32_t from_cm, uint32_t to_cm)
{
    return (int32_t)(((to_cm - from_cm) ^ (0U - course.side % 2)) + course.side % 2);
}

/* The agent's first course. */
static INLINE uint32_t set_off(const world *town, const archetype_row *kind, const agent_row *agent,
                               GLOBAL trail_row *trail, doorway door)
{
    uint32_t course = way_along(town, door.street, sets_off_backward(town, kind, agent, door));
    while (town->courses[course].flags & GOES_ON &&
           onward_cm(town->courses[course], town->courses[course].to_cm, door.along_cm) > 0)
        course = town->courses[course].to;
    if (goes_by_sight(kind->strategy))
        remember_street(trail, door.street);
    return course;
}

static INLINE bool gives_up(const archetype_row *kind, const agent_row *agent, uint32_t junction)
{
    return goes_by_sight(kind->strategy) && agent->plan.search.patience_cm == 0 && junction != agent->target;
}

/* Algorithm 2 of the thesis: the way to take from a junction. An agent who uses fields has refined its leg. */
static INLINE uint32_t decide(const world *town, const archetype_row *kind, const agent_row *agent,
                              GLOBAL trail_row *trail, stance at)
{
    if (at.junction == agent->target)
        return town->way_of_side[agent->goal_side];
    if (uses_fields(kind->strategy))
        return choose_guided(town, kind, agent, at);
    if (kind->strategy == LANDMARK)
        return choose_by_landmarks(town, kind, agent, &trail->plan, at);
    if (kind->strategy == FINE_TO_COARSE)
        return choose_by_memory(town, kind, agent, &trail->plan, at);
    uint32_t way =
        choose_by_sight(town, kind, agent, trail, town->spots[agent->plan.search.goal_spot].centre, at);
    remember_street(trail, town->ways[way].side / 2);
    return way;
}

/* Whether a walk from `from_cm` comes to the goal within a course. One who starts past the goal in a one-way
 * street must go round, and a goal at a gate is reached through the gate. */
static INLINE bool reaches_goal(const agent_row *agent, course_row course, uint32_t from_cm)
{
    uint32_t is_ahead = onward_cm(course, from_cm, agent->goal_cm) >= 0;
    uint32_t is_before_end = onward_cm(course, agent->goal_cm, course.to_cm) > 0;
    return (course.side / 2 == agent->goal_side / 2) & is_ahead & (is_before_end | !(course.flags & GOES_ON));
}

#endif
