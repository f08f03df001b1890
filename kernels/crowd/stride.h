/* An agent's walk along one course, and all that it is counted in. */
#ifndef WEND_KERNELS_CROWD_STRIDE_H
#define WEND_KERNELS_CROWD_STRIDE_H

#include "kernels/crowd/trip.h"

/* Some of a cohort's agents, and where to count what they do. */
typedef struct {
    GLOBAL uint32_t
        *due_ms; /* When each reaches its next stop, or came to its queue; NONE once it has ended. */
    GLOBAL agent_row *agents;
    GLOBAL diary_row *diaries;
    GLOBAL trail_row *trails;   /* Unused by strategies that use fields. */
    GLOBAL tally_row *tallies;  /* This worker's slice, for the cohort's group. */
    GLOBAL record_row *records; /* For the cohort's group. */
    GLOBAL log_row *log;
    GLOBAL stride_row *strides;
    uint32_t from_ms, until_ms, window_ms;
    uint32_t is_free; /* In free flow there is no census, and the window may be of any length. */
} party;

#ifdef WIDE_SHAPE
#define tally_add(counter, amount) ((amount) != 0 ? atomic_add(counter, amount) : 0)
#else
#define tally_add(counter, amount) (*(counter) += (amount))
#endif

/* A walk that an agent is about to take. */
typedef struct {
    uint32_t course, from_cm, to_cm;
    uint32_t arrives;
    uint32_t takes_room;
} stride;

/* `from_cm` is NONE for the whole course. */
static INLINE stride plan_stride(const world *town, const agent_row *agent, uint32_t next, uint32_t from_cm)
{
    course_row course = town->courses[next];
    stride step = {next, from_cm == NONE ? course.from_cm : from_cm, course.to_cm, 0, 0};
    step.arrives = reaches_goal(agent, course, step.from_cm);
    step.to_cm ^= (step.to_cm ^ agent->goal_cm) & (0U - step.arrives);
    step.takes_room = (uint32_t)onward_cm(course, step.from_cm, step.to_cm) >=
                      least_of(SHORTEST_WALK_CM, (uint32_t)onward_cm(course, course.from_cm, course.to_cm));
    return step;
}

static INLINE GLOBAL trail_row *trail_of(const cohort_row *cohort, const party *group, uint32_t index)
{
    return group->trails + (uses_fields(cohort->archetype.strategy) ? 0 : index);
}

static INLINE bool is_counted(const cohort_row *cohort, uint64_t at_ms)
{
    return (at_ms >= cohort->count_from_ms) & (at_ms < cohort->count_until_ms);
}

/* How many counted windows have begun by a time. Each would have begun with a census. */
static INLINE uint32_t censuses_until(const cohort_row *cohort, uint32_t window_ms, uint32_t at_ms)
{
    return excess_of(least_of(at_ms, cohort->count_until_ms - 1), cohort->count_from_ms - window_ms) /
           window_ms;
}

/* Everyone who comes to signals on red leaves together on green. */
static INLINE uint32_t crossing_wait_ms(uint32_t key, course_row course, uint32_t now_ms)
{
    if (course.cycle_ds == 0)
        return (uint32_t)course.wait_ds * MS_A_TENTH;
    uint32_t cycle_ms = (uint32_t)course.cycle_ds * MS_A_TENTH;
    uint32_t phase_ms = (now_ms % cycle_ms + (uint32_t)course.offset_ds * MS_A_TENTH) % cycle_ms;
    bool is_spared = course.flags & IS_FOR_HALF && luck_of(key, (uint32_t)LUCK_SIGNALS + course.offset_ds) % 2;
    return is_spared || phase_ms < (uint32_t)course.green_ds * MS_A_TENTH ? 0 : cycle_ms - phase_ms;
}

static INLINE uint64_t walking_ms(const agent_row *agent, uint32_t slowdown, uint32_t length_cm)
{
    return (uint64_t)length_cm * (agent->pace_ms * slowdown) / ((uint64_t)PACE_CM * UNIT);
}

static INLINE void log_stride(const cohort_row *cohort, const party *group, uint32_t index,
                              const agent_row *agent, uint32_t side, stride step, uint32_t start_ms)
{
    uint32_t place = take_from_counter(&group->log->count, 1U);
    if (place >= group->log->room)
        return;
    GLOBAL stride_row *row = group->strides + place;
    row->key = agent->key;
    row->set_out_ms = group->diaries[index].set_out_ms;
    row->archetype = cohort->archetype.number;
    row->side = side;
    row->from_cm = step.from_cm;
    row->to_cm = step.to_cm;
    row->start_ms = start_ms;
    row->stop_ms = group->due_ms[index] - 1;
    row->goal_street = agent->goal_side / 2;
    row->goal_cm = agent->goal_cm;
    row->waypoint = follows_plan(cohort->archetype.strategy) ? group->trails[index].plan.waypoint : NONE;
}

/* Moves an agent from the course `behind` into another, and stores what that changes. Speed is fixed on
 * entering, so the times of passing the counting point and of stopping are known at once. Returns whether it is
 * due again in this window. */
static INLINE bool take_stride(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                               agent_row *agent, uint32_t behind, stride step)
{
    course_row course = town->courses[step.course];
    uint32_t slowdown = town->conditions[step.course].slowdown, was_due_ms = group->due_ms[index];
    uint32_t length_cm = (uint32_t)onward_cm(course, step.from_cm, step.to_cm);
    bool crosses = (step.from_cm == course.from_cm) & !(step.arrives & (length_cm == 0));
    uint32_t start_ms = was_due_ms + (crossing_wait_ms(agent->key, course, was_due_ms) & (0U - crosses));
    uint64_t due_ms = start_ms + walking_ms(agent, slowdown, length_cm) + 1;
    group->due_ms[index] = due_ms < NONE ? (uint32_t)due_ms : NONE - 1;

    bool passes = (step.from_cm < course.count_cm) != (step.to_cm < course.count_cm);
    uint32_t passing_cm = (uint32_t)onward_cm(course, step.from_cm, course.count_cm);
    uint32_t counts = passes & is_counted(cohort, start_ms + walking_ms(agent, slowdown, passing_cm));
    uint32_t stay = !group->is_free ? 1
                                    : censuses_until(cohort, group->window_ms, group->due_ms[index]) -
                                          censuses_until(cohort, group->window_ms, was_due_ms);
    if (agent->flags & ON_STREET && !group->is_free)
        tally_add(&group->tallies[behind].counts.present, NONE);
    agent->flags |= (uint16_t)(ON_STREET * step.takes_room | ARRIVING * step.arrives |
                               HAS_PASSED * (uint32_t)(passes & (course.side / 2 == cohort->through_street)));
    GLOBAL tally_row *tally = group->tallies + step.course;
    tally_add(&tally->counts.present, (uint32_t)(agent->flags & ON_STREET) / ON_STREET * stay);
    tally_add(&tally->counts.passed, counts);
    for (uint32_t word = 0; word < SIGNATURE_WORDS; word++)
        tally_add(tally->signature + word, agent->key >> word & (uint32_t)SIGNATURE_BITS & (0U - counts));

    group->agents[index].course = step.course;
    group->agents[index].flags = agent->flags;
    if (goes_by_sight(cohort->archetype.strategy))
        group->agents[index].plan.search.patience_cm = excess_of(agent->plan.search.patience_cm, length_cm);
    if (agent->flags & FOLLOWED && counts)
        take_from_counter(&group->records[step.course].followed_passes, 1U);
    if (agent->flags & WATCHED && due_ms > cohort->count_from_ms && start_ms < cohort->count_until_ms)
        log_stride(cohort, group, index, agent, course.side, step, start_ms);
    return group->due_ms[index] < group->until_ms;
}

#endif
