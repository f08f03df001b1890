/* How a GPU's work-items share out the agents of a window.
 *
 * Few agents are due in a window, and fewer are due twice. So those who are due are put on a list, with those
 * who start a trip apart from those who decide, and the lanes of a warp all have the same work. A launch takes
 * each one step, and lists those who are due again for the next. The last launch sees them to the window's end.
 *
 * In free flow, all are due until their trips end. One launch starts them. In each of the next few, a work-item
 * takes several agents one after another for a fixed number of steps, so the lanes of a warp end together. */
#ifndef WEND_KERNELS_WALK_WIDE_H
#define WEND_KERNELS_WALK_WIDE_H

#include "kernels/crowd/step.h"

/* Deciders fill a list from its start, and starters from its end. */
typedef struct {
    GLOBAL uint32_t *indices;
    GLOBAL uint32_t *counts; /* Of the deciders, then of the starters. */
    uint32_t size;
} due_list;

static INLINE due_list list_of_round(GLOBAL uint32_t *lists, uint32_t size, uint32_t round)
{
    due_list list = {lists + LIST_COUNTS + round % 2 * size, lists + 2 * (round % WALK_ROUNDS), size};
    return list;
}

static INLINE void add_to_list(due_list list, uint32_t index, uint32_t flags)
{
    if (flags & STARTED)
        list.indices[atomic_inc(list.counts)] = index;
    else
        list.indices[list.size - 1 - atomic_inc(list.counts + 1)] = index;
}

/* Starters begin with a warp of their own. */
static INLINE uint32_t first_starter(due_list list)
{
    return (list.counts[0] + WARP_LANES - 1) / WARP_LANES * WARP_LANES;
}

/* NONE if there is nobody at that place. */
static INLINE uint32_t listed_agent(due_list list, uint32_t place)
{
    uint32_t starter = place - first_starter(list);
    return place < list.counts[0]     ? list.indices[place]
           : starter < list.counts[1] ? list.indices[list.size - 1 - starter]
                                      : NONE;
}

/* The work-items that share a list, if each has so many steps. They get more agents than they can finish,
 * unless that would leave too few of them to fill a device. */
static INLINE uint32_t count_takers(due_list list, uint32_t most_steps)
{
    enum { STEPS_AN_AGENT = 5, FEWEST_TAKERS = 2048 };
    uint32_t listed = first_starter(list) + list.counts[1];
    return most_of(listed / most_of(most_steps / STEPS_AN_AGENT, 1), least_of(listed, FEWEST_TAKERS));
}

/* A warp takes as long as its lane that has most steps. `longest` holds that number, below the launch's own. */
static INLINE void count_lanes(GLOBAL uint32_t *longest, uint32_t launch, uint32_t steps,
                               GLOBAL worker_totals *totals)
{
    const uint32_t most_steps = 255;
    uint32_t own = launch << 8 | least_of(steps, most_steps),
             known = most_of(atomic_max(longest, own), launch << 8);
    add_to_sum(&totals->busy_lane_steps, least_of(steps, most_steps));
    if (own > known)
        add_to_sum(&totals->lane_steps, (uint64_t)WARP_LANES * (own - known));
}

#endif
