/* The choice kernel for processors: a search to each thread, by Dijkstra's algorithm. */
#ifndef WEND_KERNELS_SYNTAX_CHOICE_NARROW_H
#define WEND_KERNELS_SYNTAX_CHOICE_NARROW_H

#include "kernels/syntax/agenda.h"
#include "kernels/syntax/seeker.h"

static INLINE void reach(const seeker *own, agenda *plan, uint32_t node, label_row label)
{
    offer(plan, node, label.cost, own->labels[node].cost == 0);
    own->labels[node] = label;
}

static INLINE void settle(const seeker *own, const choice_row *job, agenda *plan, uint32_t node)
{
    label_row here = own->labels[node];
    for (uint32_t a = own->first_arc[node], end = own->first_arc[node + 1]; a < end; a++) {
        arc_row arc = own->arcs[a];
        label_row there = {here.cost + arc.cost, here.length_cm + arc.length_cm, here.paths, {here.scale}};
        uint32_t known = own->labels[arc.to].cost - 1;
        if (there.cost - 1 > known || there.length_cm > job->radius_cm || there.cost >= FAR_CM)
            continue;
        if (there.cost - 1 == known)
            own->labels[arc.to] = with_more_paths(own->labels[arc.to], there);
        else
            reach(own, plan, arc.to, there);
    }
}

static INLINE void begin_source(const seeker *own, const choice_row *job, agenda *plan, uint32_t worker,
                                seeker_row *at)
{
    uint32_t number = source_number(job, worker, at->sources_begun);
    at->phase = number < job->source_count ? PHASE_SEARCH : PHASE_FINISHED;
    if (number >= job->source_count)
        return;
    const label_row start = {1, 0, 1, {0}};
    at->sources_begun++;
    reach(own, plan, own->sources[number].junction, start);
    if (job->pair_bit)
        reach(own, plan, own->sources[number].junction ^ 1, start);
}

/* Takes a worker on by one launch's steps. The tables of `own` are those of all workers. */
static INLINE seeker_row seek_on(seeker own, const choice_row *job, uint32_t worker, seeker_row at)
{
    uint64_t nodes = job->node_count;
    own.labels += worker * nodes;
    own.onward += worker * nodes;
    own.sums += worker * nodes;
    own.loads += (uint64_t)worker * job->arc_count;
    GLOBAL uint32_t *lists = own.lists + worker * nodes * CHOICE_LISTS, *settled = lists + LIST_SETTLED * nodes;
    agenda plan = {at.queued, own.heap + worker * nodes, lists + LIST_PLACES * nodes};
    for (uint32_t steps = 0; steps < job->steps && at.phase != PHASE_FINISHED; steps++) {
        for (; at.phase == PHASE_CLEAR && at.settled > 0 && steps < job->steps; steps++)
            own.labels[settled[--at.settled]].cost = 0;
        if (at.phase == PHASE_CLEAR && at.settled == 0)
            begin_source(&own, job, &plan, worker, &at);
        for (; at.phase == PHASE_SEARCH && steps < job->steps; steps++) {
            uint32_t node = settled[at.settled++] = take_nearest(&plan);
            settle(&own, job, &plan, node);
            steps += own.first_arc[node + 1] - own.first_arc[node];
            at.cursor = at.settled;
            at.phase = plan.queued > 0 ? PHASE_SEARCH : PHASE_LOAD;
        }
        for (; at.phase == PHASE_LOAD && steps < job->steps; steps++) {
            uint32_t node = settled[--at.cursor];
            pass_back(&own, job, node, own.sources[source_number(job, worker, at.sources_begun - 1)].weight);
            steps += own.first_arc[node + 1] - own.first_arc[node];
            at.phase = at.cursor > 0 ? PHASE_LOAD : PHASE_CLEAR;
        }
    }
    at.queued = plan.queued;
    return at;
}

#endif
