/* The one walk: the step that takes any agent from one stop to the next. */
#ifndef WEND_KERNELS_CROWD_STEP_H
#define WEND_KERNELS_CROWD_STEP_H

#include "kernels/crowd/queue.h"

/* What one worker's agents have done in one launch. */
typedef struct {
    uint32_t decisions, started, arrived, abandoned;
} step_counts;

static INLINE void add_counts(GLOBAL trip_totals *totals, step_counts counts)
{
    add_to_sum(&totals->decisions, counts.decisions);
    add_to_sum(&totals->started, counts.started);
    add_to_sum(&totals->arrived, counts.arrived);
    add_to_sum(&totals->abandoned, counts.abandoned);
}

/* The totals are of the usual crowd. An event's are read from its agents. */
static INLINE uint32_t is_of_crowd(const cohort_row *cohort)
{
    return cohort->group == CROWD;
}

/* Takes an agent out of the town. */
static INLINE void go_indoors(const party *group, uint32_t index)
{
    GLOBAL const agent_row *agent = group->agents + index;
    if (agent->flags & ON_STREET && !group->is_free)
        tally_add(&group->tallies[agent->course].counts.present, NONE);
    group->diaries[index].ended_ms = group->due_ms[index];
    group->due_ms[index] = NONE;
}

static INLINE void end_trip(const cohort_row *cohort, const party *group, uint32_t index,
                            const agent_row *agent, bool has_arrived, step_counts *counts)
{
    if (agent->flags & FOLLOWED && is_counted(cohort, group->due_ms[index]))
        take_from_counter(&group->records[agent->course].followed_ends, 1U);
    counts->arrived += is_of_crowd(cohort) & has_arrived;
    counts->abandoned += is_of_crowd(cohort) & !has_arrived;
    group->agents[index].flags = agent->flags | (has_arrived ? 0 : GAVE_UP);
    go_indoors(group, index);
}

/* Adds an agent to those who want a course. Returns whether it may go in at once. */
static INLINE bool ask_to_enter(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                                const agent_row *agent, stride step, step_counts *counts)
{
    bool is_held = must_queue(town, cohort, group, index, agent, step);
    if (is_held && is_of_crowd(cohort) && town->conditions[step.course].wait_s >= UNBEARABLE_WAIT_S) {
        end_trip(cohort, group, index, agent, false, counts);
        return false;
    }
    tally_add(&group->tallies[step.course].counts.joined, step.takes_room);
    if (is_held)
        park(group, index, agent, step);
    return !is_held;
}

/* Returns where in its first course the agent starts. */
static INLINE uint32_t start_trip(const world *town, const cohort_row *cohort, const party *group,
                                  uint32_t index, agent_row *agent, step_counts *counts)
{
    const archetype_row *kind = &cohort->archetype;
    doorway door = open_door(town, kind, agent, trail_of(cohort, group, index));
    if (uses_fields(kind->strategy)) {
        uint32_t ahead = end_of(town, door.street, 0), level = likely_level(town, kind, agent->target, ahead);
        agent->plan.leg = covering_leg(town, kind, agent->target, level, ahead, end_of(town, door.street, 1));
    }
    agent->course = set_off(town, kind, agent, trail_of(cohort, group, index), door);
    group->agents[index] = *agent;
    counts->started += is_of_crowd(cohort);
    if (agent->flags & FOLLOWED && is_counted(cohort, group->due_ms[index]))
        take_from_counter(&group->records[agent->course].followed_starts, 1U);
    return door.along_cm;
}

/* The course to take next, for an agent at the end of one or at its first junction. NONE if its trip ends here.
 */
static INLINE uint32_t choose_course(const world *town, const cohort_row *cohort, const party *group,
                                     uint32_t index, agent_row *agent, step_counts *counts)
{
    const archetype_row *kind = &cohort->archetype;
    GLOBAL trail_row *trail = trail_of(cohort, group, index);
    bool is_near_a_queue = false;
    stance at;
    if (agent->flags & STARTED) {
        course_row walked = town->courses[agent->course];
        if (agent->flags & ARRIVING || walked.flags & GOES_ON)
            return agent->flags & ARRIVING ? NONE : walked.to;
        at = stance_after(town, walked);
        is_near_a_queue = cohort->queues && town->conditions[agent->course].is_near_a_queue;
    } else {
        at = stance_at(town, stand_at_junction(town, kind, agent, trail), NONE, 0);
    }
    if (agent->flags & BETWEEN_JUNCTIONS && at.junction == agent->target)
        agent->flags |= ARRIVING;
    if (agent->flags & ARRIVING || gives_up(kind, agent, at.junction))
        return NONE;
    counts->decisions += is_of_crowd(cohort);
    if (uses_fields(kind->strategy))
        refine_leg(town, kind, agent, at.junction);
    uint32_t way = decide(town, kind, agent, trail, at);
    if (uses_fields(kind->strategy) && is_near_a_queue)
        way = avoid_queues(town, kind, agent, at.junction, way);
    group->agents[index] = *agent;
    return way;
}

/* Where an agent who is due goes next. */
typedef struct {
    uint32_t course; /* NONE if its trip ends here. */
    uint32_t from_cm, behind;
    bool has_queued;
} move;

/* The first half of a step, which needs the agent's mind. */
static INLINE move choose_move(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                               agent_row *agent, step_counts *counts)
{
    move next = {agent->course, NONE, agent->course, agent->flags & PARKED};
    if (next.has_queued) {
        next.behind = group->diaries[index].behind;
        next.from_cm = agent->flags & ON_STREET ? NONE : next.behind;
    } else if (agent->flags & (STARTED | BETWEEN_JUNCTIONS)) {
        next.course = choose_course(town, cohort, group, index, agent, counts);
    } else {
        next.from_cm = start_trip(town, cohort, group, index, agent, counts);
        next.course = agent->course;
    }
    return next;
}

/* The second half, which does not. Returns whether the agent is due again in this window. */
static INLINE bool make_move(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                             agent_row *agent, move next, step_counts *counts)
{
    if (next.course == NONE) {
        end_trip(cohort, group, index, agent, agent->flags & ARRIVING, counts);
        return false;
    }
    if (next.has_queued && !wait_for_turn(town, cohort, group, index, agent))
        return false;
    stride step = plan_stride(town, agent, next.course, next.from_cm);
    return (next.has_queued || ask_to_enter(town, cohort, group, index, agent, step, counts)) &&
           take_stride(town, cohort, group, index, agent, next.behind, step);
}

/* Takes an agent who is due on to its next stop. Returns whether it is due again in this window. */
static INLINE bool step_agent(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                              step_counts *counts)
{
    agent_row agent = group->agents[index];
    move next = choose_move(town, cohort, group, index, &agent, counts);
    return make_move(town, cohort, group, index, &agent, next, counts);
}

#endif
