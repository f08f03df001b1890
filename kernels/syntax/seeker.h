/* What both shapes of the choice kernel do at one node: add up its paths, and pass their weight back. */
#ifndef WEND_KERNELS_SYNTAX_SEEKER_H
#define WEND_KERNELS_SYNTAX_SEEKER_H

#include "kernels/syntax/tree.h"

typedef struct {
    GLOBAL const uint32_t *first_arc;
    GLOBAL const arc_row *arcs;
    GLOBAL const float *weights; /* For each node. */
    GLOBAL const source_row *sources;
    GLOBAL label_row *labels;
    GLOBAL float *onward; /* For each node: the weight that its paths lead to, itself included, over `paths`. */
    GLOBAL uint64_t *heap;
    GLOBAL uint32_t *lists;
    GLOBAL node_sums *sums;
    GLOBAL uint64_t *loads; /* For each arc. */
} seeker;

static INLINE label_row with_more_paths(label_row sum, label_row more)
{
    float paths = sum.paths * two_to(sum.scale - more.scale) + more.paths * two_to(more.scale - sum.scale);
    bool carries = paths >= 2;
    sum.length_cm = least_of(sum.length_cm, more.length_cm);
    sum.paths = carries ? paths * 0.5F : paths;
    sum.scale = (sum.scale > more.scale ? sum.scale : more.scale) + carries;
    return sum;
}

/* How much of its street's, or junction's, paths end at this node. */
static INLINE float share_ending(const seeker *own, const choice_row *job, uint32_t node)
{
    label_row here = own->labels[node], twin = own->labels[node ^ job->pair_bit];
    if (here.cost == 1 || twin.cost - 1 < here.cost - 1)
        return 0;
    if (!job->pair_bit || twin.cost != here.cost)
        return 1;
    label_row both = with_more_paths(here, twin);
    return quotient(here.paths, both.paths) * two_to(here.scale - both.scale);
}

static INLINE uint64_t in_fixed_point(float value, int bits)
{
    return (uint64_t)(int64_t)(value * (float)(1 << bits) + 0.5F);
}

static INLINE void pass_back(const seeker *own, const choice_row *job, uint32_t node, float weight)
{
    label_row here = own->labels[node];
    float onward = 0, length_cm = (float)(int32_t)here.length_cm;
    float credit = weight * here.paths * (job->is_scaled ? 2 * length_cm : 1);
    for (uint32_t a = own->first_arc[node], end = own->first_arc[node + 1]; a < end; a++) {
        arc_row arc = own->arcs[a];
        if (own->labels[arc.to].cost != here.cost + arc.cost || here.length_cm + arc.length_cm > job->radius_cm)
            continue;
        float carried = own->onward[arc.to] * two_to(here.scale - own->labels[arc.to].scale);
        add_to_sum(own->loads + a, in_fixed_point(credit * carried, LOAD_BITS));
        onward += carried;
    }
    float ending = share_ending(own, job, node);
    GLOBAL node_sums *sums = own->sums + node;
    if (onward > 0 && here.cost > 1)
        add_to_sum(&sums->through, in_fixed_point(credit * onward, LOAD_BITS));
    if (ending > 0 && !job->is_scaled) {
        add_to_sum(&sums->reached, in_fixed_point(weight * ending, LOAD_BITS));
        add_to_sum(
            &sums->depth,
            in_fixed_point(weight * ending * (float)(int32_t)((here.cost - 1) >> job->depth_bits), DEPTH_BITS));
    }
    if (ending > 0)
        onward += quotient(ending * own->weights[node], here.paths * (job->is_scaled ? length_cm : 1));
    own->onward[node] = onward;
}

static INLINE uint32_t source_number(const choice_row *job, uint32_t worker, uint32_t turn)
{
    return worker + turn * job->worker_count;
}

#endif
