/* The choice kernel: Brandes's algorithm on a directed graph. A search costs only what it reaches, so a small
 * radius is cheap on any map. */
#ifdef WIDE_SHAPE
#include "kernels/syntax/choice_wide.h"
#else
#include "kernels/syntax/choice_narrow.h"
#endif

#ifdef __OPENCL_VERSION__

/* There is a work-group for each worker. `progress` gets the sources that have been begun, then the workers
 * that have finished. The three tables after that are the wide shape's. */
__kernel void seek_choices(GLOBAL const choice_row *restrict settings,
                           GLOBAL const uint32_t *restrict first_arc, GLOBAL const arc_row *restrict arcs,
                           GLOBAL const float *restrict weights, GLOBAL const source_row *restrict sources,
                           GLOBAL label_row *labels, GLOBAL float *onward, GLOBAL uint64_t *heap,
                           GLOBAL uint32_t *lists, GLOBAL node_sums *sums, GLOBAL uint64_t *loads,
                           GLOBAL seeker_row *seekers, GLOBAL uint32_t *progress,
                           GLOBAL const uint32_t *restrict first_entrance,
                           GLOBAL const entrance_row *restrict entrances, GLOBAL const uint32_t *restrict lucks)
{
    const choice_row job = *settings;
    seeker own = {first_arc, arcs, weights, sources, labels, onward, heap, lists, sums, loads};
    uint32_t worker = (uint32_t)get_group_id(0);
#ifdef WIDE_SHAPE
    __local seeker_row after;
    uint64_t nodes = job.node_count;
    own.labels += worker * nodes;
    own.onward += worker * nodes;
    lists += worker * nodes * CHOICE_LISTS;
    const shared_search search = {own,
                                  first_entrance,
                                  entrances,
                                  lucks,
                                  lists + LIST_MARKS * nodes,
                                  lists + LIST_SETTLED * nodes,
                                  (GLOBAL uint32_t *)(heap + worker * nodes),
                                  &after,
                                  job};
    if (get_local_id(0) == 0)
        after = seekers[worker];
    seek_together(&search);
#else
    seeker_row after = seek_on(own, &job, worker, seekers[worker]);
#endif
    if (get_local_id(0) == 0) {
        atomic_add(progress, after.sources_begun - seekers[worker].sources_begun);
        atomic_add(progress + 1,
                   (uint32_t)(after.phase == PHASE_FINISHED && seekers[worker].phase != PHASE_FINISHED));
        seekers[worker] = after;
    }
}

#endif
