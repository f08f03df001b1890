/* How a trip starts. */
#include "backend/reference/reference.h"
#include "kernels/common/random.h"

static void take_traits(const walker *who)
{
    agent_row *agent = who->agent;
    uint32_t word = luck_of(agent->key, LUCK_SPEED);
    uint64_t dice = word / 65536 + word % 65536;
    uint64_t speed_mm_s = who->kind->slowest_mm_s + dice * who->kind->speed_range_mm_s / 131072;
    agent->pace_ms = (uint16_t)(1000 * 10 * PACE_CM / speed_mm_s);
    agent->flags |= STARTED;
    if (random_below(luck_of(agent->key, LUCK_EXPLORING), UNIT) < who->kind->exploring)
        agent->flags |= EXPLORING;
}

/* For the strategies that do not use fields. */
static void start_search(const walker *who, uint32_t goal_spot, uint64_t distance_cm)
{
    uint64_t patience_cm =
        (distance_cm > SHORTEST_PATIENCE_CM ? distance_cm : SHORTEST_PATIENCE_CM) * who->kind->patience / UNIT;
    who->agent->plan.search.goal_spot = goal_spot;
    who->agent->plan.search.patience_cm = patience_cm > UINT32_MAX ? UINT32_MAX : (uint32_t)patience_cm;
    for (int i = 0; i < REMEMBERED_STREETS; i++)
        who->trail->streets[i] = NONE;
    if (follows_plan(who->kind->strategy))
        who->trail->plan = (plan_row){.waypoint = NONE, .stage = SEEKING};
}

static uint32_t way_of(const world *town, uint32_t street, uint32_t direction)
{
    return town->way_of_side[2 * street + direction];
}

static void set_goal(const walker *who, position start, uint32_t street, uint32_t along_cm)
{
    const world *town = who->town;
    const way_row *forth = &town->ways[way_of(town, street, 0)], *back = &town->ways[way_of(town, street, 1)];
    const uint32_t ends[2] = {back->to, forth->to}, from_end_cm[2] = {along_cm, forth->length_cm - along_cm};
    uint32_t end = reference_distance_cm(start, town->junctions[ends[1]]) + from_end_cm[1] <
                   reference_distance_cm(start, town->junctions[ends[0]]) + from_end_cm[0];
    if (reference_is_barred(town, way_of(town, street, end)))
        end = 1 - end;
    who->agent->target = ends[end];
    who->agent->goal_side = 2 * street + end;
    who->agent->goal_cm = along_cm;
}

/* Algorithm 1, choose_direction: 0 to walk the street forward, 1 to walk it backward. */
static uint32_t choose_direction(const walker *who, uint32_t street, uint32_t along_cm, position goal)
{
    const world *town = who->town;
    if (who->kind->strategy == UNDIRECTED)
        return luck_of(who->agent->key, LUCK_DIRECTION) % 2;
    uint64_t costs[2];
    for (uint32_t direction = 0; direction < 2; direction++) {
        uint32_t w = way_of(town, street, direction);
        const way_row *way = &town->ways[w];
        uint64_t ahead_cm = direction == 0 ? way->length_cm - along_cm : along_cm;
        if (uses_fields(who->kind->strategy))
            costs[direction] =
                reference_seeming_cm(who, street, ahead_cm * town->costs[w].effort_cm / way->length_cm) +
                reference_remembered_cm(who, way->to);
        else
            costs[direction] = ahead_cm + reference_distance_cm(town->junctions[way->to], goal);
    }
    return costs[1] < costs[0];
}

uint32_t reference_start_trip(const walker *who)
{
    const world *town = who->town;
    agent_row *agent = who->agent;
    spot_row origin = town->spots[agent->course], goal = town->spots[agent->goal_side];
    uint32_t origin_cm = origin.start_cm + random_below(luck_of(agent->key, LUCK_ORIGIN), origin.span_cm);
    uint32_t goal_cm = goal.start_cm + random_below(luck_of(agent->key, LUCK_GOAL), goal.span_cm);
    take_traits(who);
    if (!uses_fields(who->kind->strategy))
        start_search(who, agent->goal_side, reference_distance_cm(origin.centre, goal.centre));
    set_goal(who, origin.centre, goal.street, goal_cm);
    if (uses_fields(who->kind->strategy))
        reference_take_first_leg(who, town->ways[way_of(town, origin.street, 0)].to,
                                 town->ways[way_of(town, origin.street, 1)].to);

    uint32_t direction = choose_direction(who, origin.street, origin_cm, goal.centre);
    if (origin.street == goal.street)
        direction = goal_cm < origin_cm;
    if (reference_is_barred(town, way_of(town, origin.street, direction)))
        direction = 1 - direction;
    agent->course = way_of(town, origin.street, direction);
    while (direction == 0 ? town->courses[agent->course].to_cm < origin_cm
                          : town->courses[agent->course].to_cm > origin_cm)
        agent->course = town->courses[agent->course].to;
    return origin_cm;
}

void reference_start_at_junction(const walker *who)
{
    take_traits(who);
    if (uses_fields(who->kind->strategy))
        reference_take_first_leg(who, who->agent->course, who->agent->course);
    else
        start_search(who, who->agent->goal_side, who->agent->goal_cm);
    who->agent->goal_side = NONE;
}
