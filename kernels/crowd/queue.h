/* How agents queue without taking turns.
 *
 * Whoever wants a course adds itself to those who have joined it. Mostly it then walks on. But if more may come
 * in this window than the course can take, it parks, and stays counted in the course that it came by. That is
 * how a queue takes room, and backs up. By the next window the size of its batch is known, and its luck gives
 * it a ticket within that. The census calls so many tickets in each window, and the agent enters at its
 * ticket's time, even if that has passed. */
#ifndef WEND_KERNELS_CROWD_QUEUE_H
#define WEND_KERNELS_CROWD_QUEUE_H

#include "kernels/crowd/stride.h"

/* A throng of guests may cross short streets within one window, though the census found those empty. So each
 * guest remembers, until the window ends, the most people that it has been among. */
static INLINE void note_throng(const party *group, uint32_t index, uint32_t people)
{
    group->diaries[index].throng_ms = group->from_ms;
    group->diaries[index].throng = people;
}

/* Nobody knows how many guests are about to come out of a door, so each takes a ticket there. */
static INLINE bool must_queue(const world *town, const cohort_row *cohort, const party *group, uint32_t index,
                              const agent_row *agent, stride step)
{
    uint32_t pressure = agent->flags & ON_STREET ? town->conditions[agent->course].pressure : 0;
    if (cohort->group == GUESTS) {
        diary_row diary = group->diaries[index];
        pressure = most_of(pressure, diary.throng_ms == group->from_ms ? diary.throng : 0);
        note_throng(group, index, pressure);
        pressure = agent->flags & ON_STREET ? pressure : NONE;
    }
    return (cohort->queues & step.takes_room & (pressure >= town->conditions[step.course].threshold)) != 0;
}

static INLINE void park(const party *group, uint32_t index, const agent_row *agent, stride step)
{
    group->diaries[index].behind = agent->flags & ON_STREET ? agent->course : step.from_cm;
    if (agent->flags & ON_STREET)
        tally_add(&group->tallies[agent->course].counts.parked, 1U);
    group->agents[index].course = step.course;
    group->agents[index].flags = agent->flags | PARKED;
}

static INLINE bool is_before(uint32_t ticket, uint32_t other)
{
    return (int32_t)(ticket - other) < 0;
}

/* A window's tickets are spread evenly over it. Whoever was called in the window that it came in, with nobody
 * left over from before, has not had to wait. */
static INLINE uint32_t time_of_ticket(const party *group, queue_row queue, uint32_t ticket)
{
    bool is_past = is_before(ticket, queue.called_from);
    if (is_past && queue.last_from == queue.batch_from)
        return 0;
    uint32_t first = is_past ? queue.last_from : queue.called_from,
             end = is_past ? queue.last_to : queue.called_to;
    return group->from_ms - is_past * group->window_ms +
           (uint32_t)((uint64_t)least_of(ticket - first, end - first) * group->window_ms /
                      most_of(end - first, 1));
}

/* Returns whether a parked agent has been called, and then makes it due at that time. */
static INLINE bool wait_for_turn(const world *town, const cohort_row *cohort, const party *group,
                                 uint32_t index, agent_row *agent)
{
    queue_row queue = town->queues[agent->course];
    GLOBAL diary_row *diary = group->diaries + index;
    uint32_t came_ms = group->due_ms[index];
    if (!(agent->flags & TICKETED)) {
        diary->ticket = queue.batch_from + random_below(luck_of(agent->key, LUCK_TICKETS + came_ms),
                                                        queue.joined - queue.batch_from);
        group->agents[index].flags = agent->flags | TICKETED;
    }
    if (!is_before(diary->ticket, queue.called_to))
        return false;
    uint32_t called_ms = most_of(came_ms, time_of_ticket(group, queue, diary->ticket));
    if (called_ms > came_ms && called_ms >= cohort->count_from_ms) {
        add_to_shared_sum(&group->records[agent->course].waited_ms, called_ms - came_ms);
        raise_shared(&group->records[agent->course].longest_wait_ms, called_ms - came_ms);
    }
    if (agent->flags & ON_STREET)
        tally_add(&group->tallies[diary->behind].counts.parked, NONE);
    note_throng(group, index,
                least_of(queue.joined - queue.last_from, queue.called_to - queue.called_from) / PERSON);
    group->due_ms[index] = called_ms;
    agent->flags &= (uint16_t) ~(PARKED | TICKETED);
    return true;
}

#endif
