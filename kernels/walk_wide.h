/* How a GPU's work-items share out the agents of a window. */
#ifndef WEND_KERNELS_WALK_WIDE_H
#define WEND_KERNELS_WALK_WIDE_H

#include "kernels/step.h"

/* Returns how far along its first way the agent starts. */
static INLINE uint32_t start_trip(const world *town, const cohort_row *cohort, const party *group,
                                  uint32_t index, agent_row *agent)
{
    const archetype_row *kind = &cohort->archetype;
    draft trip;
    draft_origin(town, cohort, group->first_number + index, agent, &trip);
    draft_lot(town, &trip);
    draft_destination(town, &trip);
    draft_ends(town, kind, agent, trail_of(cohort, group, index), &trip);
    if (uses_fields(kind->strategy)) {
        agent->plan.leg = *coarsest_leg(town, kind, agent);
        refine_leg(town, kind, agent, trip.forth.to, trip.back.to);
    }
    return set_off(town, kind, agent, &trip);
}

/* Returns whether the agent is due again in this window. */
static INLINE bool step_agent(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                              trip_totals *totals)
{
    agent_row agent = group->agents[index];
    way_row walked = town->ways[agent.way];
    uint32_t start_cm = 0;
    if (must_decide(&cohort->archetype, &agent, walked)) {
        if (uses_fields(cohort->archetype.strategy))
            refine_leg(town, &cohort->archetype, &agent, walked.to, walked.to);
        pass_junction(town, cohort, group, index, &agent, walked, totals);
    } else {
        end_trip(group, &agent, walked, totals);
        start_cm = start_trip(town, cohort, group, index, &agent);
    }
    group->agents[index] = agent;
    return send_on(town, cohort, group, index, &agent, start_cm);
}

/* Worker w takes agents w, w + workers and so on, so that a warp reads consecutive due times. It notes all who
 * are due before it moves any, so that the workers of a warp, each with a few to move, move them in step. */
static INLINE void walk_share(const world *town, const cohort_row *cohort, const party *group, uint32_t worker,
                              uint32_t workers, trip_totals *totals)
{
    uint32_t due = 0; /* The host starts at least one worker for every 32 agents. */
    for (uint32_t bit = 0; worker + bit * workers < group->count; bit++)
        due |= (uint32_t)(group->due_ms[worker + bit * workers] < group->until_ms) << bit;
    while (due != 0)
        if (!step_agent(town, cohort, group, worker + trailing_zeros(due) * workers, totals))
            due &= due - 1;
}

#endif
