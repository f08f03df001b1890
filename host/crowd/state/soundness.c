#include "crowd/state/soundness.h"

#include "kernels/crowd/trip.h"

/* Whether it is one of the target's legs, and its field covers the junction. */
static bool is_leg_sound(const cohort *group, leg_row leg, uint32_t target, uint32_t at)
{
    const world town = world_of(group, NULL);
    const archetype_row *kind = &group->row.archetype;
    return leg.level < kind->levels && memcmp(&leg, leg_at(&town, kind, target, leg.level), sizeof leg) == 0 &&
           nearness_at(&town, town.fields[leg.field], at) > 0;
}

static bool is_plan_sound(const street_map *map, const cohort *group, const whole_agent *one, uint32_t at)
{
    const archetype_row *kind = &group->row.archetype;
    const recall_row *recalls = group->tables[TABLE_recalls].rows;
    plan_row plan = one->trail.plan;
    if (kind->strategy == FINE_TO_COARSE && (plan.stage == TO_REGION || plan.stage == TO_PLACE))
        return recalls[(size_t)memory_of(kind, one->agent.key) * kind->junction_count + at].members_at > 0;
    return plan.waypoint == NONE ||
           (plan.waypoint < map->junctions.count && is_leg_sound(group, plan.leg, plan.waypoint, at));
}

/* Whether it will come to its goal before the next junction. */
static bool is_nearly_there(const whole_agent *one, course_row course)
{
    const agent_row *agent = &one->agent;
    if (agent->flags & PARKED)
        return course.side / 2 == agent->goal_side / 2 &&
               onward_cm(course, agent->flags & ON_STREET ? course.from_cm : one->diary.behind,
                         agent->goal_cm) >= 0;
    return agent->flags & ARRIVING || (course.side / 2 == agent->goal_side / 2 && course.flags & GOES_ON &&
                                       onward_cm(course, course.to_cm, agent->goal_cm) >= 0);
}

static bool is_queuing_soundly(const run_plan *plan, const whole_agent *one, course_row course)
{
    uint32_t behind = one->diary.behind;
    if (one->agent.flags & ARRIVING)
        return false;
    return one->agent.flags & ON_STREET ? behind < plan->flat.census.course_count
                                        : behind >= least_of(course.from_cm, course.to_cm) &&
                                              behind <= most_of(course.from_cm, course.to_cm);
}

bool is_agent_sound(const run_plan *plan, const whole_agent *one, uint32_t now_ms)
{
    const agent_row *agent = &one->agent;
    if (one->cohort >= plan->flat.cohort_count || (agent->flags & (STARTED | BETWEEN_JUNCTIONS)) != STARTED ||
        agent->course >= plan->flat.census.course_count || agent->goal_side >= plan->flat.census.way_count ||
        one->due_ms == NONE)
        return false;
    const cohort *group = &plan->flat.cohorts[one->cohort];
    const street_map *map = plan->settings.archetypes.items[group->row.archetype.number].step_free
                                ? plan->shared.step_free_map
                                : plan->shared.map;
    const course_row course = ((const course_row *)group->tables[TABLE_courses].rows)[agent->course];
    uint32_t at = start_of_side(map, course.side ^ 1), strategy = group->row.archetype.strategy;
    if (agent->target != start_of_side(map, agent->goal_side) ||
        agent->goal_cm > map->streets.items[agent->goal_side / 2].length_cm ||
        piece_at(map, at) != piece_at(map, agent->target) || agent->pace_ms == 0 ||
        !(agent->flags & PARKED ? is_queuing_soundly(plan, one, course) && one->due_ms >= EPOCH_MS
                                : one->due_ms >= now_ms))
        return false;
    if (is_nearly_there(one, course))
        return true;
    if (uses_fields(strategy))
        return is_leg_sound(group, agent->plan.leg, agent->target, at);
    return follows_plan(strategy)
               ? is_plan_sound(map, group, one, at)
               : agent->plan.search.goal_spot < group->tables[TABLE_spots].bytes / sizeof(spot_row);
}

bool are_queues_sound(const run_plan *plan, const ledger *books)
{
    for (const queue_row *queue = books->queues; queue < books->queues + plan->flat.census.course_count;
         queue++)
        if (queue->joined - queue->called_from > MOST_PEOPLE ||
            queue->called_to - queue->called_from > MOST_PEOPLE / 2 || queue->pace > MOST_PEOPLE / 2)
            return false;
    return true;
}

bool is_stride_sound(const run_plan *plan, const stride_row *logged)
{
    const street_map *map = plan->shared.map;
    return logged->archetype < plan->settings.archetypes.count && logged->side / 2 < map->streets.count &&
           logged->goal_street < map->streets.count &&
           most_of(logged->from_cm, logged->to_cm) <= map->streets.items[logged->side / 2].length_cm &&
           logged->start_ms <= logged->stop_ms && logged->stop_ms >= plan->count_from_ms;
}
