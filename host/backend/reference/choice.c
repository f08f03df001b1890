/* Betweenness on a directed graph, within a radius: Brandes's algorithm in long doubles. */
#include "backend/cpu/searches.h"
#include "backend/reference/reference.h"
#include "base/context.h"
#include "base/pool.h"
#include "base/structures/heap.h"

typedef struct {
    uint64_t cost, length_cm;
    long double paths, dependency;
    bool is_settled;
} finding;

typedef struct {
    const choice_job *job;
    finding *found;
    uint32_t *order, order_count;
    uint64_t *heap;
} directed_search;

static void search_from(directed_search *s, uint32_t source)
{
    const choice_job *job = s->job;
    uint32_t queued = 0;
    for (uint32_t side = 0; side <= job->row.pair_bit; side++) {
        s->found[source ^ side] = (finding){.paths = 1};
        sift_up(s->heap, queued++, source ^ side);
    }
    while (queued > 0) {
        uint32_t node = (uint32_t)take_least(s->heap, --queued);
        finding *here = &s->found[node];
        if (here->is_settled)
            continue;
        here->is_settled = true;
        s->order[s->order_count++] = node;
        for (const arc_row *arc = job->arcs + job->first_arc[node]; arc < job->arcs + job->first_arc[node + 1];
             arc++) {
            finding *there = &s->found[arc->to];
            uint64_t cost = here->cost + arc->cost, length_cm = here->length_cm + arc->length_cm;
            if (length_cm > job->row.radius_cm || cost + 1 >= FAR_CM)
                continue;
            if (there->paths == 0 || cost < there->cost) {
                *there = (finding){cost, length_cm, here->paths, 0, false};
                sift_up(s->heap, queued++, cost << 32 | arc->to);
            } else if (cost == there->cost) {
                there->paths += here->paths;
                there->length_cm = length_cm < there->length_cm ? length_cm : there->length_cm;
            }
        }
    }
}

static uint64_t fixed(long double value, int bits)
{
    return (uint64_t)llroundl(ldexpl(value, bits));
}

static void add_source(directed_search *s, source_row source)
{
    const choice_job *job = s->job;
    search_from(s, source.junction);
    for (uint32_t i = s->order_count; i-- > 0;) {
        uint32_t node = s->order[i];
        finding *here = &s->found[node];
        for (uint32_t a = job->first_arc[node]; a < job->first_arc[node + 1]; a++) {
            const finding *there = &s->found[job->arcs[a].to];
            if (there->is_settled && there->cost == here->cost + job->arcs[a].cost &&
                here->length_cm + job->arcs[a].length_cm <= job->row.radius_cm) {
                here->dependency += here->paths / there->paths * there->dependency;
                job->loads[a] +=
                    fixed(source.weight * here->paths / there->paths * there->dependency, LOAD_BITS);
            }
        }
        if (here->cost == 0)
            continue;
        job->sums[node].through += fixed(source.weight * here->dependency, LOAD_BITS);
        const finding *twin = job->row.pair_bit && s->found[node ^ 1].is_settled ? &s->found[node ^ 1] : NULL;
        long double ending = !twin || twin->cost > here->cost ? 1
                             : twin->cost == here->cost       ? here->paths / (here->paths + twin->paths)
                                                              : 0;
        job->sums[node].reached += fixed(source.weight * ending, LOAD_BITS);
        job->sums[node].depth +=
            fixed(source.weight * ending * (long double)(here->cost >> job->row.depth_bits), DEPTH_BITS);
        here->dependency += ending * job->weights[node];
    }
    for (; s->order_count > 0; s->order_count--)
        s->found[s->order[s->order_count - 1]] = (finding){0};
}

bool reference_choose_paths(const backend *engine, const choice_job *job)
{
    if (job->row.is_scaled) /* It may feed decisions, so it must have the kernel's own rounding. */
        return choose_on_host(engine->context, job);
    pool scratch = new_pool(engine->context);
    directed_search s = {.job = job};
    bool going = ALLOCATE(&scratch, s.found, job->row.node_count) &&
                 ALLOCATE(&scratch, s.order, job->row.node_count) &&
                 ALLOCATE(&scratch, s.heap, (size_t)job->row.arc_count + 3);
    for (uint32_t i = 0; going && i < job->row.source_count; i++) {
        add_source(&s, job->sources[i]);
        going = report_progress(engine->context, "measuring choice", "sources", i, job->row.source_count);
    }
    pool_free(&scratch);
    return going;
}
